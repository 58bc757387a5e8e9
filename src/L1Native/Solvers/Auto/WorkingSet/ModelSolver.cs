namespace L1Native;

/// <summary>
/// Solves the working set's model in whichever form is cheaper. Each form keeps what it has built from the row weights,
/// and this decides when that has gone stale.
/// </summary>
internal sealed class ModelSolver(SolveState state, CompositeObjective objective, WorkingColumns columns) : ISetSolver
{
    /// <summary>After this many sweeps, the outer loop gets its say.</summary>
    private const int MaxSweeps = 2000;

    /// <summary>Accuracy is cheap in Gram form, so it solves to this share of what is asked.</summary>
    private const double GramGoalShare = 0.1;

    /// <summary>
    /// Where no gap will vouch for the answer, a model that may be the last is solved to this share of the tolerance.
    /// That settles nearly dependent columns, whose residuals understate their errors.
    /// </summary>
    private const double LastModelGoalShare = 1e-3;

    private readonly RowSample sample = new(objective.Rows);

    /// <summary>The row weights that the present form was built with, before any sampling.</summary>
    private readonly double[] heldWeights = new double[objective.Losses.Count];
    private GramSolver? gram;
    private DescentSolver? descent;
    private Form lastForm;

    private bool reusedWeights;
    private bool weightsProvedStale;
    private bool descentProvedSlow;

    /// <summary>
    /// What descent has cost since the weights last changed, which a Gram matrix would have outlived.
    /// </summary>
    private double descentSpent;

    /// <summary>The part of that which went on earlier penalties, and so foretells more to come.</summary>
    private double spentOnEarlierRuns;

    private enum Form
    {
        None,
        Descent,
        Gram,
    }

    /// <summary>Whether either form can take a working set of the present size.</summary>
    public bool CanSolve => FitsGram || CanDescend;

    public bool HasGram => lastForm == Form.Gram;

    /// <summary>Where the last model's move stands on descent's copies, if it can be followed there.</summary>
    public DescentPoint? Copies =>
        lastForm == Form.Descent && objective.Losses.Loss.IsConvex ? descent?.UnmovedAnchor : null;

    /// <summary>The share of a residual that the last model's form cannot see below.</summary>
    public double Resolution => Copies is null ? 0 : descent!.Resolution;

    public bool HasSampledGram => HasGram && sample.IsPartial;

    public bool WillUseCopies => objective.Losses.Loss.IsConvex && ChooseForm() == Form.Descent;

    private bool FitsGram => columns.Count <= ColumnSubset.GramLimit;

    private bool CanDescend => CompactColumns.CanCopy(columns);

    private FormCosts Costs
    {
        get
        {
            var whole = new FormCosts(columns.Count, columns.Entries, objective.TotalRows, columns.IsSparse);
            return whole with
            {
                SampleShare = sample.ShareFor(whole.SuggestedSample),
                WeightsChange = !objective.Losses.Loss.IsQuadratic,
            };
        }
    }

    /// <summary>Called when the penalty has changed.</summary>
    public void Begin()
    {
        descent?.Begin();
        spentOnEarlierRuns = descentSpent;
    }

    public void Retain(ReadOnlySpan<int> positions)
    {
        gram?.Retain(positions);
        if (!CanDescend)
            descent = null;
        descent?.Retain(positions);
    }

    /// <summary>Minimises the model with these row weights, until it meets the goal.</summary>
    public void Solve(Subproblem model, double[] weights, Accuracy goal)
    {
        Form form = ChooseForm();
        reusedWeights = form == lastForm && MeasureDrift(weights) <= AllowedDrift(form);
        weightsProvedStale = false;
        lastForm = form;
        if (!reusedWeights)
            weights.CopyTo(heldWeights, 0);

        if (form == Form.Descent)
            SolveByDescent(model, weights, goal);
        else
            SolveOnGram(model, weights, goal);
    }

    /// <summary>
    /// Learns from a step's image. Weights that have drifted little overall may still be wrong along the very
    /// direction that matters.
    /// </summary>
    public void Review(ReadOnlySpan<double> image, ReadOnlySpan<double> weights)
    {
        bool isSampled = HasSampledGram;
        bool mayHaveDrifted = reusedWeights && !objective.Losses.Loss.IsQuadratic;
        if (!isSampled && !mayHaveDrifted)
            return;

        RowSpace rows = objective.Rows;
        double heldCurvature = rows.Dot(image, image, heldWeights);
        if (isSampled)
            weightsProvedStale = sample.Outgrows(heldCurvature, rows.Dot(image, image, gram!.Weights));
        if (mayHaveDrifted)
            weightsProvedStale |= !(
                Math.Abs(rows.Dot(image, image, weights) - heldCurvature) <= AllowedDrift(lastForm) * heldCurvature
            );
    }

    private double AllowedDrift(Form form) => form == Form.Gram ? Costs.AllowedGramDrift : FormCosts.AllowedCopyDrift;

    private Form ChooseForm()
    {
        if (!FitsGram)
            return Form.Descent;
        if (!CanDescend || descentProvedSlow)
            return Form.Gram;

        int known = HasGram ? gram!.Known : 0;
        return Costs.FavoursGram(known, Math.Min(spentOnEarlierRuns, descentSpent)) ? Form.Gram : Form.Descent;
    }

    /// <summary>
    /// How far the weights are from those held, as a share of their norm. Infinity if those are of no use.
    /// </summary>
    private double MeasureDrift(ReadOnlySpan<double> weights)
    {
        if (weightsProvedStale || (!HasGram && descent is null))
            return double.PositiveInfinity;
        if (objective.Losses.Loss.IsQuadratic)
            return 0;

        RowSpace rows = objective.Rows;
        return Math.Sqrt(rows.SquaredDistance(weights, heldWeights) / rows.Dot(weights, weights));
    }

    /// <summary>
    /// Descent gets about what the Gram form would cost, and hands over for good if that is not enough.
    /// </summary>
    private void SolveByDescent(Subproblem model, double[] weights, Accuracy goal)
    {
        if (!reusedWeights)
        {
            descent ??= new DescentSolver(columns, weights.Length, objective.Work);
            descent.Reweigh(weights);
            descentSpent = 0;
        }

        int maxSweeps = FitsGram ? (int)Math.Min(Costs.DescentAllowance(), MaxSweeps) : MaxSweeps;
        int? sweeps = descent!.Solve(model, goal, maxSweeps, state.Deadline);
        descentSpent += (sweeps ?? maxSweeps) * Costs.Sweep;
        if (sweeps is null && FitsGram)
            descentProvedSlow = true;
    }

    private void SolveOnGram(Subproblem model, double[] weights, Accuracy goal)
    {
        descent = null;
        gram ??= new GramSolver(columns, weights.Length, objective.Work);
        if (!reusedWeights)
        {
            using var sampled = new Scratch(weights.Length);
            sample.Draw(Costs.SuggestedSample, weights, sampled.Span);
            gram.Reweigh(sampled.Span);
        }

        gram.Solve(model, goal.Times(GramGoalShare), state.Deadline);

        bool mayBeLast = goal.Gap == 0 && model.Residual() <= 2 * state.Tolerance;
        if (mayBeLast)
            gram.Solve(model, state.Goal.Times(LastModelGoalShare), state.Deadline);
    }
}
