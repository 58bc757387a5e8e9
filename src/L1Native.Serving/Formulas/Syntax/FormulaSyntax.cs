namespace L1Native.IO;

/// <summary>A formula as it is written, before its names have met a table.</summary>
/// <param name="Text">The formula.</param>
/// <param name="Target">What stands before the tilde, if anything.</param>
/// <param name="Terms">What follows it.</param>
/// <param name="Mentions">Each use of a column among the terms.</param>
internal sealed record FormulaSyntax(string Text, Mention? Target, Expression Terms, IReadOnlyList<Mention> Mentions)
{
    public IEnumerable<string> Names => Mentions.Append(Target).OfType<Mention>().Select(mention => mention.Name);

    /// <summary>Starts a message about the character at a place, which counts from 0.</summary>
    public static string At(int position) => Invariant($"the formula, at character {position + 1}");
}

internal abstract record Expression;

/// <summary>A column's name, at a place in the formula, and any functions around it.</summary>
internal sealed record Mention(string Name, int Position, Call? Call) : Expression;

/// <summary>Every column that has no other role.</summary>
internal sealed record Dot : Expression;

/// <summary>The 1 that stands for the intercept, which adds no term.</summary>
internal sealed record One : Expression;

internal sealed record Power(Expression Terms, int Exponent) : Expression;

/// <summary>Operators that bind equally, taken from the left. A list keeps a long sum from nesting.</summary>
internal sealed record Chain(Expression First, List<(char Operator, Expression Operand)> Rest) : Expression;
