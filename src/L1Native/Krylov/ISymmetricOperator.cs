namespace L1Native;

/// <summary>A symmetric matrix H, known by its products.</summary>
internal interface ISymmetricOperator
{
    int Size { get; }

    /// <summary>
    /// Whether the caller has run out of time. A method that asks must then return without a verdict.
    /// </summary>
    bool IsInterrupted { get; }

    void Apply(ReadOnlySpan<double> vector, Span<double> result);
}
