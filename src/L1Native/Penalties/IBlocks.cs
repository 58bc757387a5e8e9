namespace L1Native;

/// <summary>The sets of coordinates that a penalty couples, and that descent must therefore move together.</summary>
internal interface IBlocks
{
    int Count { get; }

    ReadOnlySpan<int> Members(int block);

    /// <summary>A small number that names the block in the whole penalty, and in every part of it.</summary>
    int Label(int block);

    /// <summary>
    /// How far a gradient passes the threshold that holds the block at 0, or infinity if it is not there.
    /// </summary>
    double Violation(int block, ReadOnlySpan<double> x, ReadOnlySpan<double> gradient);

    /// <summary>
    /// Minimises the block's penalty plus the sum of curvature u^2 / 2 - pull u. Each list has an entry for each
    /// member.
    /// </summary>
    void Minimise(int block, ReadOnlySpan<double> pulls, ReadOnlySpan<double> curvatures, Span<double> result);
}
