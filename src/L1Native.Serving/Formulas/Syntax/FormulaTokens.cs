using System.Text;

namespace L1Native.IO;

internal enum TokenKind
{
    Name,
    Number,
    Dot,
    Symbol,
    End,
}

/// <summary>A piece of a formula, with the place at which it starts. A name has lost its backticks.</summary>
internal readonly record struct Token(TokenKind Kind, string Text, int Position)
{
    public bool Is(char symbol) => Kind == TokenKind.Symbol && Text[0] == symbol;
}

/// <summary>Cuts a formula into names, numbers and symbols.</summary>
internal static class FormulaTokens
{
    private const char Backtick = '`';
    private const char Escape = '\\';

    public static Queue<Token> Of(string text)
    {
        var tokens = new Queue<Token>();
        int position = 0;
        while (position < text.Length)
        {
            if (CellText.IsSpace(text[position]))
                position++;
            else if (text[position] == Backtick)
                tokens.Enqueue(ReadQuoted(text, ref position));
            else if (IsInWord(text[position]))
                tokens.Enqueue(ReadWord(text, ref position));
            else
                tokens.Enqueue(new Token(TokenKind.Symbol, $"{text[position]}", position++));
        }

        tokens.Enqueue(new Token(TokenKind.End, "", text.Length));
        return tokens;
    }

    /// <summary>A column's name as a formula must have it.</summary>
    public static string Spell(string name) =>
        name.All(IsInWord) && KindOf(name) == TokenKind.Name
            ? name
            : $"`{name.Replace(@"\", @"\\").Replace("`", @"\`")}`";

    public static ArgumentException Mistake(int position, string cause) =>
        new(SafeText.ForTerminal($"In {FormulaSyntax.At(position)}: {cause}"));

    private static bool IsInWord(char c) =>
        char.IsLetterOrDigit(c)
        || c is '.' or '_'
        || char.GetUnicodeCategory(c) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark;

    private static TokenKind KindOf(string word)
    {
        if (word == ".")
            return TokenKind.Dot;
        return word.All(c => char.IsAsciiDigit(c) || c == '.') ? TokenKind.Number : TokenKind.Name;
    }

    private static Token ReadWord(string text, ref int position)
    {
        int start = position;
        while (position < text.Length && IsInWord(text[position]))
            position++;
        return new Token(KindOf(text[start..position]), text[start..position], start);
    }

    private static Token ReadQuoted(string text, ref int position)
    {
        int start = position;
        var name = new StringBuilder();
        for (position++; position < text.Length && text[position] != Backtick; position++)
        {
            if (text.AsSpan(position) is [Escape, Escape or Backtick, ..])
                position++;
            name.Append(text[position]);
        }

        if (position == text.Length)
            throw Mistake(start, "this backtick is never closed.");

        position++;
        return new Token(TokenKind.Name, name.ToString(), start);
    }
}
