namespace L1Native;

/// <summary>
/// A solver on a design and a response. It takes lambdas and gives models in the data's units, and each solve starts
/// where the last ended.
/// </summary>
internal sealed class Fitter : DefaultTolerance.IPoint
{
    /// <summary>
    /// A large fold only gives a score. After any step its true error is about the square of this gap, but a lambda
    /// whose start already meets it takes no step. A gap that is tighter than the default tightens this in proportion.
    /// </summary>
    private const double FoldGapShare = 3e-4;

    /// <summary>On less data than this, digits beyond the gap's take a few milliseconds at most.</summary>
    private const double MostEntriesForSpareDigits = 200_000;

    /// <summary>Stands for a lambda that no column passes, where lambdaMax was never found.</summary>
    private const double UnknownLambda = double.MaxValue;

    /// <summary>A gradient this small is rounding, as with a constant target.</summary>
    private const double NegligibleGradient = 1e-14;

    /// <summary>
    /// How many times looser than the default a loose solve's tolerance is. It trades accuracy for steps.
    /// </summary>
    private const double Looseness = 30;

    private readonly CompositeObjective objective;
    private readonly Solver solver;
    private readonly RowCompression? compression;
    private readonly PenaltyScales scales;
    private readonly DefaultTolerance defaultTolerance;

    /// <summary>The part of the loss that compressed rows leave out.</summary>
    private readonly double lossConstant;

    /// <summary>Screening needs a penalty to screen against, so it waits for the first solve at a lambda.</summary>
    private bool screeningIsDue;
    private double? leastLoss;

    private Fitter(
        Design design,
        Response response,
        PenaltyForm form,
        RowCompression? compression = null,
        Position? start = null
    )
    {
        Design = design;
        Response = response;
        Form = form;
        this.compression = compression;
        scales = new PenaltyScales(design, response, form.L1Ratio);
        defaultTolerance = new DefaultTolerance(response.Spread);

        Interruption.CountEntries(design.L1Factors.Length);
        if (compression is null)
        {
            objective = new CompositeObjective(design.Operator, response.Rows, Job.Work)
            {
                HasUnitColumns = design.HasUnitColumns,
            };

            screeningIsDue = Screening.Pays(design);
        }
        else
        {
            objective = new CompositeObjective(compression.Operator, compression.Rows, Job.Work)
            {
                HasUnitColumns = true,
            };
            lossConstant = compression.Constant;
        }

        form.Apply(Penalty, design, response);
        solver = new Solver(new SolveState(objective, Job.Options, Job.Deadline));
        if (start is not null)
            Vectors.Scatter(start.Indices, start.Values, objective.X);
        for (int output = 0; output < Job.Outputs && start is null && design.HasIntercept; output++)
            objective.X[design.InterceptOf(output)] = response.FirstIntercepts[output];
        if (screeningIsDue && start is not null && Job.Rounded is not null)
            ScreenFromTheStart();
        objective.MoveTo(objective.X);
    }

    public Design Design { get; }

    public Response Response { get; }

    public PenaltyForm Form { get; }

    public FitJob Job => Design.Job;

    public bool IsCompressed => compression is not null;

    /// <summary>The current point. Like all the properties below, it is in the solver's units.</summary>
    public ReadOnlySpan<double> Point => objective.X;

    /// <summary>Each row's linear prediction, unless the rows are compressed.</summary>
    public ReadOnlySpan<double> Predictions => objective.Z;

    public ReadOnlySpan<double> Gradient => objective.Gradient;

    /// <summary>The penalty of the latest solve.</summary>
    public Penalty Penalty => objective.Penalty;

    /// <summary>The tolerance of the latest solve.</summary>
    public double Tolerance => solver.State.Tolerance;

    /// <summary>The loss at the current point.</summary>
    public double LossValue => objective.LossValue() + lossConstant;

    /// <summary>The loss if every row could take its own prediction.</summary>
    public double LeastLoss => leastLoss ??= Response.Rows.LeastSum();

    /// <summary>A fitter that works on the rows themselves, and so keeps their predictions.</summary>
    public static Fitter Create(Design design, Loss loss, Position? start = null) =>
        new(design, Response.Of(design.Job, loss), PenaltyForm.Of(design.Job.Options), start: start);

    /// <summary>A fitter that compresses the rows, where that pays over the job's lambdas.</summary>
    public static Fitter CreateForManyLambdas(Design design, Loss loss)
    {
        var response = Response.Of(design.Job, loss);
        return new Fitter(
            design,
            response,
            PenaltyForm.Of(design.Job.Options),
            RowCompression.TryCreate(design, response)
        );
    }

    /// <summary>A fitter on rows that are compressed already.</summary>
    public static Fitter CreateCompressed(Design design, Response response, RowCompression compression) =>
        new(design, response, PenaltyForm.Of(design.Job.Options), compression);

    /// <summary>A fitter of the plain lasso, whatever the options say.</summary>
    public static Fitter CreateLasso(Design design, Loss loss) =>
        new(design, Response.Of(design.Job, loss), PenaltyForm.Lasso);

    /// <summary>A fitter of another loss, with the same design and penalty.</summary>
    public Fitter With(Loss loss) => new(Design, Response.Of(Job, loss), Form);

    /// <summary>A fitter of another penalty, whose points and predictions are in the same units.</summary>
    public Fitter With(PenaltyForm form) => new(Design, Response, form, compression);

    /// <summary>Says that many lambdas are to come, so that the solver may invest in them.</summary>
    public void ExpectPath() => solver.State.IsPath = true;

    /// <summary>Fits the unpenalised columns alone, and returns lambdaMax. Call it first or not at all.</summary>
    public double FitNullModel()
    {
        Penalty.HoldAtZero(Design.L1Factors);
        solver.Run(new SolveRequest(Method.Auto, double.PositiveInfinity, () => defaultTolerance.Tightest));

        Interruption.CountEntries(objective.Dimension);
        double[] slopes = Array.ConvertAll(objective.Gradient, slope =>
            Math.Abs(slope) > NegligibleGradient ? slope : 0
        );
        Penalty.SetWeights(1, Design.L1Factors);
        return scales.LambdaOf(Penalty.Piece.LargestKktRatio(objective.X, slopes));
    }

    /// <summary>
    /// Holds the columns that are marked with a positive number at 0, and fits the rest with no penalty.
    /// </summary>
    public SolveStatus FitUnpenalised(ReadOnlySpan<double> held)
    {
        Penalty.HoldAtZero(held);
        return RunAsPenaltyStands(
            new SolveRequest(Method.Auto, Lambda: 0, () => Job.Options.Tolerance ?? DefaultToleranceAt(0))
        ).Status;
    }

    /// <summary>Solves as the user asked.</summary>
    public Outcome Solve(double lambda)
    {
        var request = new SolveRequest(Job.Options.Method, lambda, () => RequestedTolerance(lambda))
        {
            OnIteration = Job.Options.OnIteration is null ? null : Report,
            Proof = ProofAt(lambda),
            ReportsGap = lambda > 0 && !Job.IsFold,
        };
        return Run(request);
    }

    /// <summary>Solves quickly and loosely, to compare starts or estimate a scale.</summary>
    public Outcome SolveLoosely(double lambda, double loosestTolerance = double.MaxValue)
    {
        double LooseTolerance() => Math.Min(Looseness * DefaultToleranceAt(lambda), loosestTolerance);
        return Run(new SolveRequest(Method.Auto, lambda, LooseTolerance));
    }

    /// <summary>Reports the point at which a stage was interrupted. Lambda is null if none had been chosen.</summary>
    public Outcome Abandon(double? lambda)
    {
        SetPenalty(lambda ?? 0);
        Outcome outcome = InDataUnits(Solver.Abandon(solver.State, lambda ?? UnknownLambda));
        return outcome with
        {
            Gap =
                lambda > 0 && objective.HasGap ? Math.Max(0, outcome.Objective - LeastLoss * Response.ValueUnit) : null,
        };
    }

    /// <summary>The loss at other predictions, in the form of <see cref="Predictions"/>.</summary>
    public double LossAt(ReadOnlySpan<double> predictions) => objective.Losses.Sum(predictions) + lossConstant;

    public SparseModel Model() => Design.ToModel(objective.X, Response);

    /// <summary>
    /// A row's linear prediction in the data's units, with its offset, unless the rows are compressed.
    /// </summary>
    public double PredictionOf(int row)
    {
        double prediction = Response.Centre + Response.Unit * objective.Z[row];

        // A loss of the residual alone is fitted to the targets less their offsets, so its predictions lack them.
        bool lacksOffset = !Job.Options.Offsets.IsEmpty && Response.Loss.Degree is not null;
        return lacksOffset ? prediction + Job.Options.Offsets.Span[row] : prediction;
    }

    /// <summary>Moves to a point in the solver's units.</summary>
    public void MoveTo(ReadOnlySpan<double> point) => objective.MoveTo(point);

    public void MoveTo(Position position)
    {
        using var point = new Scratch(objective.Dimension);
        Vectors.Scatter(position.Indices, position.Values, point.Span);
        objective.MoveTo(point.Span);
    }

    /// <summary>Moves to coefficients in the data's units, perhaps followed by an intercept.</summary>
    public void StartFrom(ReadOnlySpan<double> coefficients)
    {
        double[] point = [.. objective.X];
        Design.ToPoint(coefficients, Response, point);
        objective.MoveTo(point);
    }

    public void StartFrom(SparseModel sparse)
    {
        RegressionModel model = sparse.ToModel(Response.Loss, lambda: 0);
        StartFrom([.. model.Coefficients, model.Intercept]);
    }

    /// <summary>Moves to the model of another fitter on the same design, whose units may differ.</summary>
    public void StartFrom(Fitter other)
    {
        double[] point = new double[objective.Dimension];
        Vectors.Scale(other.Response.Unit / Response.Unit, other.Point, point);
        if (Design.HasIntercept)
            point[^1] += (other.Response.Centre - Response.Centre) / Response.Unit;
        objective.MoveTo(point);
    }

    double DefaultTolerance.IPoint.MeanCurvature() =>
        Response.Loss.IsQuadratic ? 1 : Job.Statistics.Total(objective.Curvatures);

    double DefaultTolerance.IPoint.ExcessObjective() => objective.Value() + lossConstant - LeastLoss;

    /// <summary>Against a penalty that no column passes, the first gradient needs only the rounded ones.</summary>
    private void ScreenFromTheStart()
    {
        Penalty.HoldAtZero(Design.L1Factors);
        objective.StartScreening(Job.Rounded);
        screeningIsDue = false;
    }

    private Outcome Run(SolveRequest request)
    {
        SetPenalty(request.Lambda);
        return RunAsPenaltyStands(request);
    }

    private Outcome RunAsPenaltyStands(SolveRequest request)
    {
        if (screeningIsDue && request.Method == Method.Auto)
            objective.StartScreening(Job.Rounded).Remember();
        screeningIsDue = false;

        return InDataUnits(solver.Run(request with { MaxIterations = Job.Options.MaxIterations }));
    }

    private Outcome InDataUnits(Outcome outcome) =>
        outcome with
        {
            Objective = InDataUnits(outcome.Objective),
            Gap = outcome.Gap * Response.ValueUnit,
            Nonzeros = Design.WithoutIntercepts(Point, outcome.Nonzeros),
        };

    private void SetPenalty(double lambda)
    {
        Penalty.SetWeights(scales.L1(lambda), Design.L1Factors);
        if (scales.HasRidge)
            objective.SetRidge(scales.Ridge(lambda), Design.RidgeFactors);
    }

    /// <summary>
    /// With the default method and tolerance, a convex fit stops on its duality gap, if it can have one.
    /// </summary>
    private GapRequest? ProofAt(double lambda)
    {
        FitOptions options = Job.Options;
        double weakest = scales.Weakest(lambda);
        if (!options.StopsOnGap || weakest == 0 || !objective.HasGap)
            return null;

        bool isSmall = Job.EntriesPerPass < MostEntriesForSpareDigits || IsCompressed;
        bool isLargeFold = Job.IsFold && !isSmall && Job.Outputs * Job.Shape.StoredEntries >= MostEntriesForSpareDigits;
        double share = options.GapTolerance ?? GapRequest.DefaultShare;
        double foldShare = Math.Max(share, FoldGapShare * Math.Min(1, share / GapRequest.DefaultShare));
        return new GapRequest(isLargeFold ? foldShare : share)
        {
            Constant = lossConstant,
            LeastLoss = LeastLoss,
            WeakestPenalty = weakest,
            LeastResidual = defaultTolerance.Floor(weakest),
            KeepsTolerance = isSmall && share <= GapRequest.DefaultShare,
        };
    }

    private double RequestedTolerance(double lambda)
    {
        if (Job.Options.Tolerance is double given)
            return given;
        return Job.Options.Method == Method.Auto ? DefaultToleranceAt(lambda) : DefaultTolerance.ForPaperMethods;
    }

    private double DefaultToleranceAt(double lambda) => defaultTolerance.At(this, scales.Weakest(lambda));

    /// <summary>Tells the user of a step, but not of its point, which is in the solver's units.</summary>
    private void Report(Iteration step)
    {
        Iteration converted = step with
        {
            Objective = InDataUnits(step.Objective),
            Nonzeros = Design.WithoutIntercepts(Point, step.Nonzeros),
            Point = default,
        };
        Job.Options.OnIteration!(converted);
    }

    private double InDataUnits(double value) => (value + lossConstant) * Response.ValueUnit;
}
