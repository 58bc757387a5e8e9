namespace L1Native;

/// <summary>A product with a vector whose nonzeros all belong to copied columns, which so needs no pass.</summary>
internal sealed class CachedProduct(CompositeObjective objective)
{
    private const int FirstCapacity = 64;

    private readonly int[] indices = BufferPool.Zeros<int>(objective.Dimension);
    private readonly ColumnSubset columns = objective.NewSubset(FirstCapacity);

    public bool TryApply(ReadOnlySpan<double> x, Span<double> result)
    {
        ReadOnlySpan<int> support = indices.AsSpan(0, Vectors.ListNonzeros(x, indices));
        if (columns.LacksCopies(support))
            return false;

        using var values = new Scratch(support.Length);
        Vectors.Gather(support, x, values.Span);
        columns.Select(support);
        columns.Apply(values.Span, result);
        return true;
    }
}
