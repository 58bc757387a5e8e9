using static L1Native.IO.FormulaTokens;

namespace L1Native.IO;

/// <summary>
/// Reads R's notation by recursive descent. From the loosest to the tightest, the operators are + and -, *, : and ^.
/// Every mistake is an <see cref="ArgumentException"/> that gives its place.
/// </summary>
internal sealed class FormulaParser
{
    private const int DefaultSplines = 5;

    private static readonly string[] OperatorsByBinding = ["+-", "*", ":"];

    private readonly Queue<Token> tokens;
    private readonly List<Mention> mentions = [];
    private int depth;

    private FormulaParser(string text)
    {
        if (text.Length > Limits.FormulaLength)
            throw Mistake(
                Limits.FormulaLength,
                "it passes the limit on its length. A dot stands for all other columns."
            );
        tokens = Of(text);
    }

    private Token Next => tokens.Peek();

    public static FormulaSyntax Parse(string text)
    {
        var parser = new FormulaParser(text);
        if (!parser.tokens.Any(token => token.Is('~')))
            throw Mistake(position: 0, "a formula is the target, a ~ and the terms, as in price ~ area + rooms.");

        Mention? target = parser.Next.Is('~') ? null : parser.ReadTarget();
        parser.Expect('~', "a ~ after the one column that is the target");
        Expression terms = parser.ReadChain(binding: 0);
        if (parser.Next.Kind != TokenKind.End)
            throw parser.Unexpected("an operator");
        return new FormulaSyntax(text, target, terms, parser.mentions);
    }

    private Mention ReadTarget()
    {
        int position = Next.Position;
        Mention target = ReadMention();
        if (target.Call is { } call && (call.Inner is not null || !call.Function.HasInverse()))
            throw Mistake(position, "only one of log, log1p and sqrt may wrap the target.");
        return target;
    }

    private Expression ReadChain(int binding)
    {
        if (binding == OperatorsByBinding.Length)
            return ReadPower();

        var chain = new Chain(ReadChain(binding + 1), []);
        while (Next.Kind == TokenKind.Symbol && OperatorsByBinding[binding].Contains(Next.Text[0]))
        {
            RefuseLossOfIntercept();
            char symbol = tokens.Dequeue().Text[0];
            chain.Rest.Add((symbol, ReadChain(binding + 1)));
        }

        return chain.Rest.Count == 0 ? chain.First : chain;
    }

    private Expression ReadPower()
    {
        Expression terms = ReadOperand();
        if (!Next.Is('^'))
            return terms;

        // In R this is silently the column itself, which is never what was meant.
        if (terms is Mention)
            throw Mistake(Next.Position, "^ multiplies the terms of a sum by each other. For powers, use poly(x, 2).");

        tokens.Dequeue();
        return new Power(terms, ReadCount("the exponent", least: 1, Limits.Factors));
    }

    private Expression ReadOperand()
    {
        RefuseLossOfIntercept();
        if (Next is { Kind: TokenKind.Dot } or { Kind: TokenKind.Number, Text: "1" })
            return tokens.Dequeue().Kind == TokenKind.Dot ? new Dot() : new One();

        if (Next.Is('('))
        {
            Open();
            Expression inside = ReadChain(binding: 0);
            Close("an operator or a )");
            return inside;
        }

        mentions.Add(ReadMention());
        return mentions[^1];
    }

    private Mention ReadMention()
    {
        if (Next.Kind != TokenKind.Name)
            throw Unexpected("a column's name");

        Token name = tokens.Dequeue();
        if (!Next.Is('('))
            return new Mention(name.Text, name.Position, Call: null);

        FormulaFunction function = FunctionNames.Find(name);
        Open();
        Mention argument = ReadMention();
        var call = new Call(function, argument.Call, ReadCountOf(function));
        Close($"the ) of {function.Name()}");
        return call.Misfit is string cause ? throw Mistake(name.Position, cause) : argument with { Call = call };
    }

    private int ReadCountOf(FormulaFunction function)
    {
        (int least, int most) = function.CountRange();
        if (most == 0)
            return 0;
        if (function == FormulaFunction.Spline && !Next.Is(','))
            return DefaultSplines;

        Expect(',', $"a comma and a number, as in {function.Name()}(x, 3)");
        return ReadCount($"the second argument of {function.Name()}", least, most);
    }

    private int ReadCount(string subject, int least, int most)
    {
        if (!LineReader.TryParseCount(Next.Text, out long count) || count < least || count > most)
            throw Mistake(Next.Position, Invariant($"{subject} must be a whole number from {least} to {most}."));

        tokens.Dequeue();
        return (int)count;
    }

    private void RefuseLossOfIntercept()
    {
        bool subtractsOne = Next.Is('-') && tokens.ElementAt(1) is { Kind: TokenKind.Number, Text: "1" };
        if (subtractsOne || Next is { Kind: TokenKind.Number, Text: "0" })
            throw Mistake(Next.Position, "a formula cannot remove the intercept. Use --no-intercept.");
    }

    private void Open()
    {
        depth++;
        if (depth > Limits.Nesting)
            throw Mistake(Next.Position, Invariant($"brackets are nested more than {Limits.Nesting} deep."));
        tokens.Dequeue();
    }

    private void Close(string expected)
    {
        Expect(')', expected);
        depth--;
    }

    private void Expect(char symbol, string expected)
    {
        if (!Next.Is(symbol))
            throw Unexpected(expected);
        tokens.Dequeue();
    }

    private ArgumentException Unexpected(string expected)
    {
        if (Next.Kind == TokenKind.End)
            return Mistake(Next.Position, $"expected {expected}, but the formula ends.");

        string advice = Next switch
        {
            { Kind: TokenKind.Symbol, Text: "/" or "%" } =>
                " A formula does no arithmetic. To nest b in a, write a + a:b.",
            { Kind: TokenKind.Symbol, Text: "+" or "-" or "*" or "^" } => " A formula does no arithmetic.",
            { Kind: TokenKind.Dot } or { Text: "(" or ")" or "," or "~" or ":" } => "",
            _ => " A name with spaces or signs goes in backticks, as in `floor area`.",
        };
        return Mistake(Next.Position, $"expected {expected}, but found {Wording.Quote(Next.Text)}.{advice}");
    }
}
