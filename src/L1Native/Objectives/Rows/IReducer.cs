namespace L1Native;

/// <summary>
/// Sums across the processes that each hold some rows of one problem. Every process calls the same methods in the same
/// order with spans of the same length, and every process must get back the same bits.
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
