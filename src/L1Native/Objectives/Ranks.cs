namespace L1Native;

/// <summary>
/// Sums across the processes that each hold some rows of one problem. Every process calls the same methods in the same order with
/// spans of the same length, and every process must get back the same bits.
/// </summary>
public interface IReducer
{
    /// <summary>This process's number, from 0.</summary>
    int Rank { get; }

    /// <summary>The number of processes.</summary>
    int Size { get; }

    /// <summary>Replaces each value with its sum over all processes.</summary>
    void Sum(Span<double> values);

    /// <summary>Replaces each value with its maximum over all processes.</summary>
    void Max(Span<double> values);
}

/// <summary>Reductions over rows, which do nothing when one process holds them all.</summary>
internal readonly struct Ranks(IReducer? reducer)
{
    public bool AreMany => reducer is { Size: > 1 };

    public int Rank => reducer?.Rank ?? 0;

    public int Size => reducer?.Size ?? 1;

    public void Sum(Span<double> values)
    {
        if (AreMany) reducer!.Sum(values);
    }

    public void Max(Span<double> values)
    {
        if (AreMany) reducer!.Max(values);
    }

    public double Sum(double value)
    {
        Sum(new Span<double>(ref value));
        return value;
    }

    public double Max(double value)
    {
        Max(new Span<double>(ref value));
        return value;
    }

    public bool Any(bool holds) => Max(holds ? 1 : 0) > 0;

    /// <summary>Runs checks on this process's own rows. If they fail on any process they fail on all, so that none is left waiting.</summary>
    public void Check(Action checks)
    {
        try
        {
            checks();
        }
        catch (ArgumentException)
        {
            Max(Rank + 1);
            throw;
        }

        double failed = Max(0);
        if (failed > 0) throw new ArgumentException($"The process of rank {failed - 1} has bad input.");
    }
}
