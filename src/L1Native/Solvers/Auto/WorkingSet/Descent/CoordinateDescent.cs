using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// Coordinate descent on one class's compact columns, under diagonal weights W. Here B = W^1/2 X, and M is the
/// identity. The copies outlive a solve, and are made again only when the caller changes the weights.
/// </summary>
internal sealed class CoordinateDescent : Descent
{
    /// <summary>
    /// Once the residual has fallen this far, the image's rounding would spoil the subspace: the anchor moves.
    /// </summary>
    private const double ResidualSharePerAnchor = 2e-3;

    private readonly CompactColumns columns;
    private readonly CoordinateSweep sweep;
    private SweepResult last;
    private double anchorResidual;
    private bool hasMovedAnchor;

    public CoordinateDescent(SolveState state, WorkingColumns working, int rows)
        : base(state, space: default, rows, isDiagonal: true)
    {
        columns = new CompactColumns(working, rows);
        sweep = new CoordinateSweep(working, columns, this, rows);
    }

    /// <inheritdoc cref="CompactLines.Resolution"/>
    public double Resolution => columns.Lines.Resolution;

    public void Reweigh(ReadOnlySpan<double> weights) => columns.Reweigh(weights);

    public void Retain(ReadOnlySpan<int> positions) => columns.Retain(positions);

    /// <inheritdoc cref="Descent.Descend"/>
    public DescentResult Solve(Subproblem model, Accuracy goal, SweepBudget budget, PathHistory? history)
    {
        Start(model, model.Gradient);
        anchorResidual = model.Residual();
        hasMovedAnchor = false;
        Subspace.Clear();
        return Descend(goal.NoTighterThan(Resolution * anchorResidual), budget, history);
    }

    /// <inheritdoc cref="ModelSolver.TakeTurn"/>
    public double SweepOnce(Subproblem model, ReadOnlySpan<double> g0, Span<double> r)
    {
        Start(model, g0);
        TakeSlopes(r);
        Direction move = Subspace.Spare();
        RunSweep(move);
        WriteRowChanges(move, r);
        return last.Residual;
    }

    /// <summary>Writes X times the last solve's move, unless the anchor has moved since it began.</summary>
    public bool TryWriteImage(Span<double> deltaEta)
    {
        if (!hasMovedAnchor)
            WriteRowChanges(Travel, deltaEta);
        return !hasMovedAnchor;
    }

    /// <summary>Writes X'r, and overwrites r.</summary>
    public void ApplyAdjoint(Span<double> r, Span<double> product)
    {
        TakeSlopes(r);
        columns.Multiply(Travel.Image, product);
        Vectors.Scale(Unit, product, product);
    }

    public override void AddToImage(ReadOnlySpan<double> change, Direction direction) =>
        columns.AddColumns(change, 1 / direction.Unit, direction.Image);

    public override void SetImage(Span<double> deltaEta, Direction direction)
    {
        Vectors.Multiply(deltaEta, columns.Roots, deltaEta);
        FloatVectors.Narrow(1 / direction.Unit, deltaEta, direction.Image);
    }

    public override void SetSlopes(Direction direction) { }

    protected override double Sweep(Direction direction)
    {
        if (last.Residual <= ResidualSharePerAnchor * anchorResidual)
        {
            MoveAnchor();
            direction.Reset(Model.Count, Unit);
        }

        RunSweep(direction);
        return last.Residual;
    }

    /// <summary>The model's own gradient need only be of about the size of the given one.</summary>
    private void Start(Subproblem model, ReadOnlySpan<double> gradient)
    {
        columns.Extend();
        (double largestResidual, double unit) = MeasureWorst(model);
        last = new SweepResult(double.PositiveInfinity, largestResidual);
        AnchorAt(model, gradient, unit);
        sweep.Prepare();
    }

    private void RunSweep(Direction direction)
    {
        Travel.Image.CopyTo(direction.Image);
        last = sweep.Run(margin: last.LargestResidual);
        FloatVectors.Combine(-1, direction.Image, Travel.Image, direction.Image);
        State.Objective.Work.Sweeps++;
    }

    private void MoveAnchor()
    {
        using var products = new Scratch(Model.Count);
        columns.Multiply(Travel.Image, products.Span);
        WriteBaseGradient(Model.Gradient);
        Vectors.AddScaled(Unit, products.Span, Model.Gradient);
        AnchorAt(Model, Model.Gradient, MeasureWorst(Model).ImageSize);
        anchorResidual = last.Residual;
        hasMovedAnchor = true;
    }

    /// <summary>Makes the travel stand for a change in the rows' slopes, which it overwrites.</summary>
    private void TakeSlopes(Span<double> slopeChanges)
    {
        Vectors.Multiply(slopeChanges, columns.InverseRoots, slopeChanges);
        FloatVectors.Narrow(1 / Unit, slopeChanges, Travel.Image);
    }

    /// <summary>A row without weight gets 0.</summary>
    private void WriteRowChanges(Direction direction, Span<double> deltaEta)
    {
        FloatVectors.Widen(direction.Unit, direction.Image, deltaEta);
        Vectors.Multiply(deltaEta, columns.InverseRoots, deltaEta);
    }

    /// <summary>
    /// The largest residual of any coordinate, and the size of the image that its own step would have.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private (double Residual, double ImageSize) MeasureWorst(Subproblem model)
    {
        using var residuals = new Scratch(model.Count);
        model.Penalty.Piece.Subgradients(model.X, model.Gradient, residuals.Span);
        double largest = Vectors.MaxAbs(residuals.Span);
        if (!(largest > 0))
            return (0, 1);

        ref readonly CompactColumn column = ref columns.At(residuals.Span.IndexOfAny(largest, -largest));
        double curvature = column.Line.Squares + column.Constant * column.Constant * columns.TotalWeight;
        return (largest, largest / Math.Sqrt(curvature));
    }
}
