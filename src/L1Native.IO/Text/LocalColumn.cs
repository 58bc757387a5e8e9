namespace L1Native.IO;

/// <summary>One chunk's values for a column. Texts are numbered within the chunk, so that threads share nothing until they commit.</summary>
internal sealed class LocalColumn
{
    private readonly List<double> values = [];
    private readonly List<string> texts = [];
    private Dictionary<string, int>? codes;

    public void Add(double number) => values.Add(number);

    public void Add(ReadOnlySpan<char> text)
    {
        if (!(codes ??= []).GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(text, out int code))
        {
            texts.Add(text.ToString());
            codes[texts[^1]] = code = texts.Count - 1;
        }

        values.Add(code);
    }

    /// <summary>Moves the values to the column, with each distinct text in the form that <paramref name="normalise"/> gives it.</summary>
    public void MoveTo(ValueColumn column, Func<string, string> normalise)
    {
        if (texts.Count > 0)
        {
            int[] shared = [.. texts.Select(text => column.CodeOf(normalise(text)))];
            for (int i = 0; i < values.Count; i++)
                values[i] = double.IsNaN(values[i]) ? double.NaN : shared[(int)values[i]];
        }

        column.Add(values);
        values.Clear();
        texts.Clear();
        codes?.Clear();
    }
}
