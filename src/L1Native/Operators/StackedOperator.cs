namespace L1Native;

/// <summary>
/// Several copies of a view down a diagonal, as the classes of a multinomial model need. Nothing is copied: each block
/// of a vector goes through the one view.
/// </summary>
internal sealed class StackedOperator : ILinearOperator
{
    /// <summary>A panel of about this many entries stays in the cache while every block reads it.</summary>
    private const double EntriesPerPanel = 40_000;

    /// <summary>Each panel's product also reads the whole vector, which narrower ones would do too often.</summary>
    private const int LeastPanelColumns = 32;

    /// <summary>The view's columns, a few at a time.</summary>
    private readonly OperatorView[] panels;

    public StackedOperator(OperatorView block, int blocks)
    {
        Block = block;
        Blocks = blocks;
        panels = [block];
        if (block.Source is not DenseOperator { ByColumn: true })
            return;

        int width = Math.Max(LeastPanelColumns, (int)(EntriesPerPanel * ComputeScope.Threads / (1 + block.Rows)));
        panels = [.. block.Terms.ToArray().Chunk(width).Select(terms => new OperatorView(block.Source, terms))];
    }

    public OperatorView Block { get; }

    public int Blocks { get; }

    public int Rows => Blocks * Block.Rows;

    public int Columns => Blocks * Block.Columns;

    public void Apply(ReadOnlySpan<double> x, Span<double> result)
    {
        for (int k = 0; k < Blocks; k++)
            Block.Apply(x.Slice(k * Block.Columns, Block.Columns), result.Slice(k * Block.Rows, Block.Rows));
    }

    public void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> result)
    {
        int first = 0;
        foreach (OperatorView panel in panels)
        {
            for (int k = 0; k < Blocks; k++)
            {
                Span<double> products = result.Slice(k * Block.Columns + first, panel.Columns);
                panel.ApplyAdjoint(y.Slice(k * Block.Rows, Block.Rows), products);
            }

            first += panel.Columns;
        }
    }
}
