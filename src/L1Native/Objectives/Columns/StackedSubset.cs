using System.Runtime.InteropServices;

namespace L1Native;

/// <summary>
/// Some columns of a stack, whose products read only those columns of each block. It has no Gram matrix.
/// </summary>
internal sealed class StackedSubset(StackedOperator stack, RowSpace rows, WorkCounter work)
    : ColumnSubset(stack, rows, work, capacity: 0)
{
    private readonly Part[] parts =
    [
        .. Enumerable.Range(0, stack.Blocks).Select(_ => new Part(new ColumnSubset(stack.Block, rows, work, 0), [])),
    ];

    public override int Count => parts.Sum(part => part.Places.Count);

    public bool HoldsInterceptsAlone => parts.All(part => part.Columns is { Count: 1, Selection.ReadsSource: false });

    public override void Select(ReadOnlySpan<int> columns)
    {
        foreach (Part part in parts)
            part.Places.Clear();
        for (int place = 0; place < columns.Length; place++)
            parts[columns[place] / stack.Block.Columns].Places.Add(place);

        foreach (Part part in parts)
        {
            int[] own = new int[part.Places.Count];
            for (int k = 0; k < own.Length; k++)
                own[k] = columns[part.Places[k]] % stack.Block.Columns;
            part.Columns.Select(own);
        }
    }

    public override void Apply(ReadOnlySpan<double> x, Span<double> result)
    {
        for (int block = 0; block < parts.Length; block++)
        {
            (ColumnSubset columns, List<int> places) = parts[block];
            using var own = new Scratch(places.Count);
            Vectors.Gather(CollectionsMarshal.AsSpan(places), x, own.Span);
            columns.Apply(own.Span, result.Slice(block * stack.Block.Rows, stack.Block.Rows));
        }
    }

    public override void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> result)
    {
        for (int block = 0; block < parts.Length; block++)
        {
            (ColumnSubset columns, List<int> places) = parts[block];
            using var own = new Scratch(places.Count);
            columns.ApplyAdjoint(y.Slice(block * stack.Block.Rows, stack.Block.Rows), own.Span);
            for (int k = 0; k < places.Count; k++)
                result[places[k]] = own.Span[k];
        }
    }

    /// <summary>One block's chosen columns, and their places in the whole list.</summary>
    private sealed record Part(ColumnSubset Columns, List<int> Places);
}
