namespace L1Native.IO;

/// <summary>Fills a span with the next numbers of a sequence.</summary>
internal delegate void NumberSource(Span<double> numbers);

/// <summary>The entries of a dense matrix while it is read, at the precision in which it will be kept.</summary>
internal sealed class NumberPile(bool singlePrecision)
{
    /// <summary>Floats are converted through a buffer that stays in the cache.</summary>
    private const int BufferLength = 4096;

    private readonly Pile<double> doubles = new();
    private readonly Pile<float> floats = new();
    private readonly float[] buffer = singlePrecision ? new float[BufferLength] : [];

    public void Add(ReadOnlySpan<double> numbers)
    {
        if (singlePrecision)
            AddAsFloats(numbers);
        else
            doubles.Add(numbers);
    }

    /// <summary>Reads the numbers once, releasing their memory.</summary>
    public NumberSource Drain()
    {
        if (!singlePrecision)
            return doubles.Drain().Next;

        Pile<float>.Reader reader = floats.Drain();
        return numbers => ReadFloats(reader, numbers);
    }

    private void AddAsFloats(ReadOnlySpan<double> numbers)
    {
        for (int done = 0; done < numbers.Length; done += BufferLength)
        {
            Span<float> part = buffer.AsSpan(0, Math.Min(BufferLength, numbers.Length - done));
            for (int i = 0; i < part.Length; i++)
                part[i] = (float)numbers[done + i];
            floats.Add(part);
        }
    }

    private void ReadFloats(Pile<float>.Reader reader, Span<double> numbers)
    {
        for (int done = 0; done < numbers.Length; done += BufferLength)
        {
            Span<float> part = buffer.AsSpan(0, Math.Min(BufferLength, numbers.Length - done));
            reader.Next(part);
            for (int i = 0; i < part.Length; i++)
                numbers[done + i] = part[i];
        }
    }
}
