namespace L1Native;

/// <summary>An operator that can form A D A' for a diagonal D far more cheaply than by products.</summary>
internal interface IRowGram
{
    /// <summary>Fills the whole of a square, row-major <paramref name="gram"/>.</summary>
    void RowGram(ReadOnlySpan<double> diagonal, Span<double> gram);
}
