namespace L1Native;

/// <summary>One block of an objective on a stack, as it stood when it was last copied.</summary>
internal sealed class BlockProblem(CompositeObjective whole, StackedOperator stack, int block) : IColumnProblem
{
    private readonly int[] indices = [.. Enumerable.Range(block * stack.Block.Columns, stack.Block.Columns)];

    public ILinearOperator Operator => stack.Block;

    public ColumnCache? Cache { get; } = ColumnCache.For(stack.Block, whole.Work);

    public Loss Loss => whole.Loss;

    public int OwnRows => stack.Block.Rows;

    public double TotalRows => whole.TotalRows / stack.Blocks;

    public RowSpace Rows => whole.Rows;

    public WorkCounter Work => whole.Work;

    public int Dimension => indices.Length;

    public double[] X { get; } = new double[stack.Block.Columns];

    public double[] Gradient { get; } = new double[stack.Block.Columns];

    public Penalty Penalty { get; } = new(0);

    public GradientScreen? Screen => null;

    public void CopyPenalty() => Penalty.Take(whole.Penalty, indices, multiple: 1);

    public void CopyPoint()
    {
        whole.X.AsSpan(block * Dimension, Dimension).CopyTo(X);
        whole.Gradient.AsSpan(block * Dimension, Dimension).CopyTo(Gradient);
    }
}
