namespace L1Native;

/// <summary>Lowers a block's model on its Gram matrix, between exact products with its columns.</summary>
internal sealed class GramBlock(WorkingColumns columns, int rows, WorkCounter work) : IBlockSolver
{
    /// <summary>The share of its residual to leave. The other blocks' moves soon undo any more.</summary>
    private const double Forcing = 0.05;

    private readonly GramSolver gram = new(columns, rows, work);

    public double Resolution => 0;

    public void Reweigh(ReadOnlySpan<double> weights) => gram.Reweigh(weights);

    public void Retain(ReadOnlySpan<int> positions) => gram.Retain(positions);

    public double Lower(Subproblem model, ReadOnlySpan<double> gradient, Span<double> rows, Deadline deadline)
    {
        gradient.CopyTo(model.Gradient);
        AddPull(model, rows);
        double residual = model.Residual();

        using var move = new Scratch(model.Count);
        using var met = new Scratch(model.Count);
        model.X.CopyTo(move.Span);
        model.Gradient.CopyTo(met.Span);
        gram.Solve(model, new Accuracy(Forcing * residual), deadline);
        met.Span.CopyTo(model.Gradient);

        Vectors.Subtract(model.X, move.Span, move.Span);
        columns.Apply(move.Span, rows);
        return residual;
    }

    public void AddPull(Subproblem model, Span<double> slopes)
    {
        using var pull = new Scratch(model.Count);
        columns.ApplyAdjoint(slopes, pull.Span);
        Vectors.AddScaled(1, pull.Span, model.Gradient);
    }
}
