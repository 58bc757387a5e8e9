using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>A Gram matrix that is stored whole. Its columns may be rounded first.</summary>
internal sealed class DenseGramMatrix(WorkingColumns columns, double[] weights, bool isRounded) : GramMatrix(columns)
{
    private AlignedBuffer entries = new(0);

    /// <summary>The distance between rows.</summary>
    private int stride;

    public override double SweepCost => (double)Known * Known;

    public override double Precision => 1e-12;

    [MethodImpl(Simd.Hot)]
    public override ReadOnlySpan<int> Retain(ReadOnlySpan<int> positions)
    {
        positions = base.Retain(positions);
        for (int k = 0; k < positions.Length; k++)
            Vectors.Gather(positions, entries.Span[(positions[k] * stride)..], entries.Span[(k * stride)..]);
        return positions;
    }

    public override ReadOnlySpan<double> Row(int k) => entries.Span.Slice(k * stride, Known);

    public override void Multiply(ReadOnlySpan<int> positions, ReadOnlySpan<double> values, Span<double> product)
    {
        RowSums.Combine(entries.Span, stride, positions, values, product);
        Interruption.CountEntries((long)positions.Length * Known);
    }

    [MethodImpl(Simd.Hot)]
    public override double Follow(int k, double move, Span<double> gradient)
    {
        Vectors.AddScaled(move, Row(k), gradient);
        return Known;
    }

    protected override void Extend(Span<double> ownDiagonal)
    {
        if (ownDiagonal.Length > stride)
            Grow(ownDiagonal.Length);

        Span<double> matrix = entries.Span;
        Columns.Gram(Known, weights, matrix, stride, mayRound: isRounded);
        for (int k = Known; k < ownDiagonal.Length; k++)
            ownDiagonal[k] = matrix[k * (stride + 1)];
    }

    protected override void SetDiagonal(int k, double curvature) => entries.Span[k * (stride + 1)] = curvature;

    private void Grow(int count)
    {
        // An odd number of cache lines spreads the rows over the cache.
        int capacity = Math.Min(count + count / 2, ColumnSubset.GramLimit);
        int linePairs = capacity / (2 * CacheLine.Doubles) + 1;
        int wider = (2 * linePairs + 1) * CacheLine.Doubles;

        var larger = new AlignedBuffer(AlignedBuffer.Borrow<double>(wider * wider));
        for (int k = 0; k < Known; k++)
            Row(k).CopyTo(larger.Span[(k * wider)..]);

        entries = larger;
        stride = wider;
    }
}
