namespace L1Native.IO;

/// <summary>Fills a span with the next numbers of a sequence.</summary>
internal delegate void NumberSource(Span<double> numbers);

/// <summary>The entries of a dense matrix while it is read, at the precision in which it will be kept.</summary>
internal sealed class NumberPile(bool singlePrecision)
{
    private readonly Pile<double> doubles = new();
    private readonly Pile<float> floats = new();
    private readonly float[] buffer = singlePrecision ? new float[4096] : [];

    public void Add(ReadOnlySpan<double> numbers)
    {
        if (!singlePrecision)
            doubles.Add(numbers);
        for (int from = 0; singlePrecision && from < numbers.Length; from += buffer.Length)
        {
            Span<float> part = buffer.AsSpan(0, Math.Min(buffer.Length, numbers.Length - from));
            for (int i = 0; i < part.Length; i++)
                part[i] = (float)numbers[from + i];
            floats.Add(part);
        }
    }

    /// <summary>Reads the numbers once, releasing their memory.</summary>
    public NumberSource Drain()
    {
        if (!singlePrecision)
            return doubles.Read(release: true).Next;
        Pile<float>.Reader reader = floats.Read(release: true);
        return numbers =>
        {
            for (int from = 0; from < numbers.Length; from += buffer.Length)
            {
                Span<float> part = buffer.AsSpan(0, Math.Min(buffer.Length, numbers.Length - from));
                reader.Next(part);
                for (int i = 0; i < part.Length; i++)
                    numbers[from + i] = part[i];
            }
        };
    }
}
