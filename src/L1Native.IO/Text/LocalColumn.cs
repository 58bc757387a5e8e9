namespace L1Native.IO;

/// <summary>
/// One chunk's values for a column.
/// Texts are numbered within the chunk, so that threads share nothing until they commit.
/// </summary>
internal sealed class LocalColumn
{
    private readonly List<double> values = [];
    private readonly List<string> texts = [];
    private Dictionary<string, int>? codes;

    /// <summary>Adds a number, or NaN for a missing value of any column.</summary>
    public void Add(double number) => values.Add(number);

    /// <summary>Returns the text's code in this chunk. The codes count from 0, in the order of first use.</summary>
    public int Add(ReadOnlySpan<char> text)
    {
        codes ??= [];
        if (!codes.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(text, out int code))
        {
            code = texts.Count;
            texts.Add(text.ToString());
            codes[texts[code]] = code;
        }

        values.Add(code);
        return code;
    }

    /// <summary>
    /// Moves the values to the column, in which <paramref name="codeOf"/> finds each text's code or NaN.
    /// </summary>
    public void MoveTo(ValueColumn column, Func<string, double> codeOf)
    {
        if (texts.Count > 0)
            RenumberTexts(codeOf);
        column.Add(values);

        values.Clear();
        texts.Clear();
        codes?.Clear();
    }

    /// <summary>Replaces this chunk's codes with those of the whole column.</summary>
    private void RenumberTexts(Func<string, double> codeOf)
    {
        double[] sharedCodes = [.. texts.Select(codeOf)];
        for (int i = 0; i < values.Count; i++)
            values[i] = double.IsNaN(values[i]) ? double.NaN : sharedCodes[(int)values[i]];
    }
}
