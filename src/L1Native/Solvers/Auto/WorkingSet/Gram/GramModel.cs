namespace L1Native;

/// <summary>
/// One class's model in a Gram form: the matrix, the weights that it is built with, and its solver. The matrix may be
/// sampled, rounded or in single precision, so each step is used to check it.
/// </summary>
internal sealed class GramModel
{
    /// <summary>The matrix must give a step's curvature to within this share of the gain that was predicted.</summary>
    private const double LargestMisjudgement = 0.25;

    /// <summary>
    /// Accuracy is cheap on a matrix that can be factored, so a solve goes to this share of its goal.
    /// </summary>
    private const double DenseGoalShare = 0.1;

    /// <summary>
    /// Where no gap will vouch for the answer, a model that may be the last is solved to this share of the tolerance.
    /// That settles nearly dependent columns, whose residuals understate their errors.
    /// </summary>
    private const double SettledShare = 1e-3;

    private readonly SolveState state;
    private readonly WorkingColumns columns;
    private readonly GramMatrix gram;
    private readonly GramSolver solver;
    private readonly double[] weights;
    private readonly Form form;

    public GramModel(SolveState state, Form form, WorkingColumns columns, int rows)
    {
        this.state = state;
        this.columns = columns;
        this.form = form;
        weights = BufferPool.Zeros<double>(rows);
        gram =
            form == Form.SparseGram
                ? new SparseGramMatrix(columns, weights)
                : new DenseGramMatrix(columns, weights, isRounded: form == Form.RoundedGram);
        solver = new GramSolver(gram, state);
    }

    /// <summary>The row weights that the matrix is built with.</summary>
    public ReadOnlySpan<double> Weights => weights;

    /// <inheritdoc cref="GramMatrix.Known"/>
    public int Known => gram.Known;

    /// <summary>The share of a sparse matrix's entries that are stored, once it has any.</summary>
    public double? Density => gram is SparseGramMatrix { Known: > 0 } sparse ? sparse.Entries / Known / Known : null;

    /// <summary>Starts again under new weights, of which only a share of the rows is used.</summary>
    public void Reweigh(ReadOnlySpan<double> newWeights, double share)
    {
        RowSample.Draw(columns.Rows, share, newWeights, weights);
        solver.Forget();
    }

    /// <inheritdoc cref="RowDrift.TryFollow"/>
    public bool TryFollow(ReadOnlySpan<double> newWeights) =>
        RowDrift.TryFollow((SparseGramMatrix)gram, weights, newWeights);

    /// <summary>Follows the working set when only the given positions, which ascend, are kept.</summary>
    public void Retain(ReadOnlySpan<int> positions) => solver.Retain(positions);

    /// <summary>Solves a whole model, and writes X times its move.</summary>
    /// <returns>False if the matrix has proved too rough for the problem.</returns>
    public bool Minimise(Subproblem model, Accuracy goal, PathHistory? history, HeldWeights held, Span<double> deltaEta)
    {
        using var move = new Scratch(model.Count);
        using var before = new Scratch(model.Count);
        model.X.CopyTo(move.Span);
        model.Gradient.CopyTo(before.Span);

        bool hasFinished = solver.Solve(model, form == Form.SparseGram ? goal : goal.Times(DenseGoalShare), history);
        if (goal.Gap == 0 && model.Residual() <= 2 * state.Tolerance)
            solver.Solve(model, state.Goal.Times(SettledShare));

        Vectors.Subtract(model.X, move.Span, move.Span);
        columns.Apply(move.Span, deltaEta);
        if (form == Form.Gram)
            return true;

        double curvature = columns.Rows.Dot(deltaEta, deltaEta, form == Form.SampledGram ? held.Values : weights);
        return hasFinished && !Misjudges(model, before.Span, move.Span, curvature);
    }

    /// <summary>Solves one class's part of a model, and writes X times its move.</summary>
    public void TakeTurn(Subproblem model, Accuracy goal, Span<double> deltaEta)
    {
        using var move = new Scratch(model.Count);
        model.X.CopyTo(move.Span);
        solver.Solve(model, goal);
        Vectors.Subtract(model.X, move.Span, move.Span);
        columns.Apply(move.Span, deltaEta);
    }

    /// <summary>The change in the model's gradient says what curvature the matrix gave a move.</summary>
    private static bool Misjudges(
        Subproblem model,
        ReadOnlySpan<double> before,
        ReadOnlySpan<double> move,
        double curvature
    )
    {
        double slope = Vectors.Dot(before, move);
        double modelled = Vectors.Dot(model.Gradient, move) - slope - model.Penalty.Smooth.Curvature(move);
        double predictedGain = model.Penalty.Change(model.X, move, -1) - slope;
        return Math.Abs(curvature - modelled) > LargestMisjudgement * Math.Abs(predictedGain);
    }
}
