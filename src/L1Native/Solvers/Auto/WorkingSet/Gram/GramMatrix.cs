using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// The working set's weighted Gram matrix, with the curvature of the penalty's smooth piece on its diagonal. It grows
/// and shrinks with the set, and keeps the entries that it has.
/// </summary>
internal sealed class GramMatrix(WorkingColumns columns, double[] weights)
{
    /// <summary>Keeps the inverse of an empty column's curvature finite.</summary>
    private const double LeastCurvature = 1e-300;

    private AlignedBuffer entries = new(0);

    /// <summary>The diagonal without the penalty.</summary>
    private double[] ownDiagonal = [];
    private double[] inverseDiagonal = [];

    /// <summary>How many columns the matrix has entries for.</summary>
    public int Known { get; private set; }

    /// <summary>The distance between rows in <see cref="Entries"/>.</summary>
    public int Stride { get; private set; }

    public ReadOnlySpan<double> Entries => entries.Span;

    public ReadOnlySpan<double> InverseDiagonal => inverseDiagonal;

    /// <summary>Keeps the given positions, which ascend. Returns those of them that it has entries for.</summary>
    [MethodImpl(Simd.Hot)]
    public ReadOnlySpan<int> Retain(ReadOnlySpan<int> positions)
    {
        while (!positions.IsEmpty && positions[^1] >= Known)
            positions = positions[..^1];

        for (int k = 0; k < positions.Length; k++)
        {
            Vectors.Gather(positions, entries.Span[(positions[k] * Stride)..], entries.Span[(k * Stride)..]);
            ownDiagonal[k] = ownDiagonal[positions[k]];
        }

        Known = positions.Length;
        return positions;
    }

    /// <summary>
    /// Adds the new columns' entries, and the penalty's curvature. Returns whether an old entry changed.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public bool Update(PenaltyTerms penalty)
    {
        int count = columns.Count;
        if (count > Stride)
            Grow(count);

        Span<double> matrix = entries.Span;
        columns.Gram(Known, weights, matrix, Stride);

        bool oldEntryChanged = false;
        for (int k = 0; k < count; k++)
        {
            ref double entry = ref matrix[k * (Stride + 1)];
            bool isNew = k >= Known;
            if (isNew)
                ownDiagonal[k] = Math.Max(entry, 0);

            double curvature = ownDiagonal[k] + penalty.SmoothCurvature(k);
            oldEntryChanged |= !isNew && entry != curvature;
            entry = curvature;
            inverseDiagonal[k] = 1 / Math.Max(curvature, LeastCurvature);
        }

        Known = count;
        return oldEntryChanged;
    }

    private void Grow(int count)
    {
        // An odd number of cache lines spreads the rows over the cache.
        int capacity = Math.Min(count + count / 2, ColumnSubset.GramLimit);
        int linePairs = capacity / (2 * CacheLine.Doubles) + 1;
        int stride = (2 * linePairs + 1) * CacheLine.Doubles;

        var larger = new AlignedBuffer(AlignedBuffer.Borrow<double>(stride * stride));
        for (int k = 0; k < Known; k++)
            entries.Span.Slice(k * Stride, Known).CopyTo(larger.Span[(k * stride)..]);

        entries = larger;
        Stride = stride;
        inverseDiagonal = new double[stride];
        Array.Resize(ref ownDiagonal, stride);
    }
}
