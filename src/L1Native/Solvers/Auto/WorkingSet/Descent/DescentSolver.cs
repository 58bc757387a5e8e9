using System.Runtime.InteropServices;

namespace L1Native;

/// <summary>
/// Solves the model without a Gram matrix: by sweeps of coordinate descent on compact copies of the columns, each
/// followed by a step in the subspace of the last few. Along a path, the moves between the last few lambdas give the
/// first step. The copies outlive a solve, and are made again only when the caller changes the row weights.
/// </summary>
internal sealed class DescentSolver
{
    /// <summary>More directions save hardly any sweeps, and each costs a few passes over the rows.</summary>
    private const int RecentDirections = 4;

    /// <summary>Two moves along a path give its slope and its bend.</summary>
    private const int PathDirections = 2;

    /// <summary>A step in a subspace may read this share of what the last sweep did.</summary>
    private const double SubspaceWorkShare = 0.5;

    /// <summary>
    /// Once the residual has fallen this far, the image's rounding would spoil the subspace: the anchor moves.
    /// </summary>
    private const double ResidualSharePerAnchor = 2e-3;

    /// <summary>Every so many sweeps, one visits the coordinates that the others pass over.</summary>
    private const int SweepsPerFullSweep = 8;

    private readonly WorkingColumns working;
    private readonly WorkCounter work;
    private readonly CompactColumns columns;
    private readonly DescentPoint point;
    private readonly CoordinateSweep sweep;
    private readonly Subspace recent;
    private readonly Subspace path;

    /// <summary>The move so far at this lambda, in a unit of its own. Null until there is one.</summary>
    private Direction? journey;
    private double journeyUnit;

    private long wordsPerSweep;
    private bool hasMovedAnchor;

    public DescentSolver(WorkingColumns working, int rows, WorkCounter work)
    {
        this.working = working;
        this.work = work;
        columns = new CompactColumns(working, rows);
        point = new DescentPoint(columns, rows);
        sweep = new CoordinateSweep(working, columns, point, rows);
        recent = new Subspace(columns, rows, RecentDirections, carriesSteps: true);
        path = new Subspace(columns, rows, PathDirections, carriesSteps: false);
    }

    /// <summary>The point, if its move from the anchor is the whole of the last solve's.</summary>
    public DescentPoint? UnmovedAnchor => hasMovedAnchor ? null : point;

    /// <inheritdoc cref="CompactLines.Resolution"/>
    public double Resolution => columns.Lines.Resolution;

    private long SubspaceWords => (long)(SubspaceWorkShare * wordsPerSweep);

    /// <summary>Called when the penalty has changed.</summary>
    public void Begin()
    {
        journey = null;
    }

    public void Reweigh(ReadOnlySpan<double> weights)
    {
        using var memory = new Scratch(point.Image.Length / 2);
        Span<float> imageFactors = MemoryMarshal.Cast<double, float>(memory.Span);
        imageFactors[weights.Length..].Clear();
        columns.Reweigh(weights, imageFactors);
        path.Reweigh(imageFactors);
    }

    /// <summary>Follows the working set when only the given positions, which ascend, are about to be kept.</summary>
    public void Retain(ReadOnlySpan<int> positions)
    {
        columns.Extend();
        recent.Clear();
        path.Retain(positions, working.Count, SubspaceWords);
        columns.Retain(positions);
    }

    /// <summary>
    /// Sweeps until the model meets the goal. Returns the sweeps taken, or null if they were not enough.
    /// </summary>
    public int? Solve(Subproblem model, Accuracy goal, int maxSweeps, Deadline deadline)
    {
        columns.Extend();
        recent.Clear();
        recent.Extend(model.Count);
        path.Extend(model.Count);
        point.AnchorAt(model);
        hasMovedAnchor = false;
        sweep.Prepare();

        double anchorResidual = model.Residual();
        goal = goal.NoTighterThan(Resolution * anchorResidual);
        double margin = model.Penalty.LargestResidual(model.X, model.Gradient);
        if (journey is null)
            path.Minimise(point, SubspaceWords);

        for (int sweeps = 1; sweeps <= maxSweeps && !deadline.HasPassed(); sweeps++)
        {
            SweepResult result = SweepAndRecord(sweeps % SweepsPerFullSweep == 0 ? double.PositiveInfinity : margin);
            margin = result.LargestResidual;
            bool isSolved = result.Residual <= goal.Residual || model.MeetsGap(goal);
            if (isSolved)
            {
                ExtendJourney();
                return sweeps;
            }

            recent.Minimise(point, SubspaceWords);
            if (result.Residual > ResidualSharePerAnchor * anchorResidual)
                continue;

            MoveAnchor();
            anchorResidual = result.Residual;
        }

        ExtendJourney();
        return null;
    }

    private SweepResult SweepAndRecord(double margin)
    {
        Direction direction = recent.Open(point.Model.Count);
        direction.Add(point, -1, point.Unit);
        SweepResult result = sweep.Run(margin);
        direction.Add(point, 1, point.Unit);

        work.Sweeps++;
        wordsPerSweep = result.Words;
        return result;
    }

    private void MoveAnchor()
    {
        ExtendJourney();
        point.UpdateGradient();
        point.AnchorAt(point.Model);
        hasMovedAnchor = true;
    }

    private void ExtendJourney()
    {
        if (journey is null || journey != path.Newest)
        {
            journey = path.Open(point.Model.Count);
            journeyUnit = point.Unit;
        }

        journey.Add(point, 1, journeyUnit);
    }
}
