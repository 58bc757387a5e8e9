namespace L1Native;

/// <summary>
/// The engine that needs only products: two an iteration. It runs <see cref="HalpernIteration"/> on a model,
/// restarting it and rebalancing its steps, and proposes its point once the model's own error outweighs what is left
/// to solve. Its iterate lives on between proposals.
/// </summary>
internal sealed class PrimalDual : IEngine
{
    /// <summary>The first primal step shrinks the point by about this share of its size.</summary>
    private const double FirstShrinkage = 0.1;

    /// <summary>The norm's growth each time that it proves too small.</summary>
    private const double NormGrowth = 1.5;

    /// <summary>
    /// The norm times the slopes' error bounds the gradient's error, which is usually this share of that.
    /// </summary>
    private const double TypicalErrorShare = 0.2;

    /// <summary>The iterations in one of the solver's steps, after which callbacks and limits get their turn.</summary>
    private const int IterationsPerStep = 25;

    private readonly SolveState state;
    private readonly CompositeObjective objective;
    private readonly IrlsWeights model;
    private readonly HalpernIteration iteration;
    private readonly double allowance;
    private long iterations;

    /// <summary>Null between two models.</summary>
    private ModelProgress? progress;

    /// <summary>Null between two runs.</summary>
    private RestartRule? run;

    /// <summary>Makes an engine that is spent after <paramref name="allowance"/> iterations.</summary>
    public PrimalDual(SolveState state, CompositeObjective objective, double allowance)
    {
        this.state = state;
        this.objective = objective;
        this.allowance = allowance;

        model = new IrlsWeights(objective);
        iteration = new HalpernIteration(objective, model.Weights);
        Norm = OperatorNorm.Bound(objective, state.Random);
    }

    public StepKind Kind => StepKind.PrimalDual;

    public bool IsSpent => iterations >= allowance;

    public double Norm { get; private set; }

    /// <summary>Tau, which balances the primal and dual steps.</summary>
    public double PrimalStep { get; private set; }

    public ReadOnlySpan<double> Dual => iteration.Dual;

    public Proposal? Propose(double residual)
    {
        if (progress is null)
            BuildModel(residual);

        for (int count = 0; count < IterationsPerStep; count++)
        {
            bool hasRunEnded = Iterate();
            bool isSolved = hasRunEnded && progress!.ShouldStop(MeasureStanding(), iterations);
            if (isSolved || (hasRunEnded && IsSpent) || state.Deadline.HasPassed())
                return ProposeNow();
        }

        return Proposal.Underway;
    }

    public Proposal? ProposeNow()
    {
        progress = null;
        run = null;
        Vectors.Subtract(iteration.Primal, objective.X, objective.Direction);
        objective.Aim();
        return model.SearchAndLearn();
    }

    private void BuildModel(double residual)
    {
        model.BuildAt(objective.AtRows);
        iteration.CentreModel();
        if (iterations == 0)
            Start();
        progress = new ModelProgress(residual, state.Tolerance, iterations);
    }

    /// <summary>
    /// The first tau follows the point's size over the penalty's, but is no less than a gradient step.
    /// </summary>
    private void Start()
    {
        iteration.MoveToCentre();
        double squaredSlope = objective.Penalty.SquaredSlope;
        double shrinkingStep =
            squaredSlope > 0 ? FirstShrinkage * objective.Penalty.Value(objective.X) / squaredSlope : 0;
        double meanWeight = objective.Rows.Sum(model.Weights) / objective.TotalRows;
        double gradientStep = meanWeight > 0 ? 1 / meanWeight : 1;
        PrimalStep = Math.Max(shrinkingStep, gradientStep) / (Norm * Norm);
    }

    /// <summary>Takes one step of the iteration, and returns whether that ends its run.</summary>
    private bool Iterate()
    {
        if (run is null)
            iteration.Restart(PrimalStep, Norm);
        run ??= new RestartRule();

        iterations++;
        RestartVerdict verdict = run.Judge(iteration.Step(), iterations);
        if (verdict == RestartVerdict.Continue)
            return false;

        if (verdict == RestartVerdict.Diverging)
        {
            Norm *= NormGrowth;
            iteration.MoveToCentre();
        }
        else
        {
            RebalanceSteps();
        }

        run = null;
        return true;
    }

    /// <summary>
    /// Moves tau halfway, on a log scale, to the value at which both points would travel equally far.
    /// </summary>
    private void RebalanceSteps()
    {
        (double primal, double dual) = iteration.Travel();
        if (primal > 0 && dual > 0)
            PrimalStep = Math.Sqrt(PrimalStep * primal / (dual * Norm));
    }

    private ModelStanding MeasureStanding()
    {
        int rows = objective.Losses.Count;
        using var image = new Scratch(rows);
        Vectors.Subtract(iteration.Image, iteration.Centre, image.Span);

        using var modelSlopes = new Scratch(rows);
        objective.Slopes.CopyTo(modelSlopes.Span);
        Vectors.AddProduct(1, model.Weights, image.Span, modelSlopes.Span);

        return new(ModelResidual(modelSlopes.Span), ModelError(image.Span, modelSlopes.Span), ModelGain(image.Span));
    }

    private double ModelResidual(ReadOnlySpan<double> modelSlopes)
    {
        using var gradient = new Scratch(objective.Dimension);
        objective.ApplyAdjoint(modelSlopes, gradient.Span);
        objective.Penalty.Smooth.AddGradient(iteration.Primal, gradient.Span);
        return objective.Penalty.Residual(iteration.Primal, gradient.Span);
    }

    private double ModelError(ReadOnlySpan<double> image, ReadOnlySpan<double> modelSlopes)
    {
        using var z = new Scratch(image.Length);
        using var slopes = new Scratch(image.Length);
        Vectors.Combine(1, objective.Z, 1, image, z.Span);
        objective.Losses.Differentiate(z.Span, slopes.Span, curvatures: z.Span);

        double error = TypicalErrorShare * Norm * Math.Sqrt(objective.Rows.SquaredDistance(slopes.Span, modelSlopes));
        return double.IsNaN(error) ? double.PositiveInfinity : error;
    }

    private double ModelGain(ReadOnlySpan<double> image)
    {
        Vectors.Subtract(iteration.Primal, objective.X, objective.Direction);
        double rowCurvature = objective.Rows.Dot(model.Weights, image, image);
        double curvature = rowCurvature + objective.Penalty.Smooth.Curvature(objective.Direction);
        return objective.LinearGain() - curvature / 2;
    }
}
