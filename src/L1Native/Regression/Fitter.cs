using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>A solver on a design and a response, taking lambdas and giving models in the data's units. Each solve starts where the last ended.</summary>
internal sealed class Fitter
{
    /// <summary>A penalty that no gradient can overcome.</summary>
    private const double Wall = 1e150;

    /// <summary>A weak point keeps entries as large as the root of this, which then cost about that share of the objective.</summary>
    private const double PaperTolerance = 1e-8;

    private readonly FitOptions options;
    private readonly double l1Ratio,
        constant,
        leastL1,
        leastRidge;
    private readonly Solver solver;
    private double? leastLoss;

    /// <summary>Whether the gradient is yet to be screened. That pays for many columns, long enough and stored as such.</summary>
    private bool screens;

    public Fitter(Design design, Response response, double l1Ratio, RowCompression? compression = null)
    {
        (Design, Response, options, this.l1Ratio, constant) = (
            design,
            response,
            design.Job.Options,
            l1Ratio,
            compression?.Constant ?? 0
        );
        (leastL1, leastRidge) = (LeastPositive(design.L1Factors), LeastPositive(design.RidgeFactors));
        Part = new CompositePart(
            compression?.Operator ?? (ILinearOperator)design.View,
            compression?.Rows ?? response.Rows,
            design.Job.Work
        );
        MatrixOperator matrix = design.Job.Matrix;
        screens =
            compression is null
            && design.Features >= 200
            && !design.Job.Ranks.Any(!matrix.ByColumn)
            && design.Job.Ranks.Sum(matrix.StoredEntries) >= 24.0 * matrix.Columns;
        solver = new Solver(new SolveState(Part, options, design.Job.Deadline));
        if (design.HasIntercept)
            Part.X[^1] = response.FirstIntercept;
        Part.MoveTo(Part.X);
    }

    public Design Design { get; }

    public Response Response { get; }

    public CompositePart Part { get; }

    public SolveState State => solver.State;

    /// <summary>The loss at the current point, in the solver's units.</summary>
    public double LossValue => Part.LossValue() + constant;

    public double LeastLoss => leastLoss ??= Response.Rows.LeastSum();

    /// <summary>Fits the unpenalised columns alone, and returns lambdaMax. Call it first or not at all.</summary>
    [MethodImpl(Simd.Hot)]
    public double FitNullModel()
    {
        double[] factors = Design.L1Factors,
            l1 = State.L1,
            gradient = Part.Gradient;
        for (int j = 0; j < l1.Length; j++)
            l1[j] = factors[j] > 0 ? Wall : 0;
        solver.Run(Method.Auto, double.PositiveInfinity, () => 1e-12 * Response.Spread, null, null);
        double steepest = 0;
        for (int j = 0; j < l1.Length; j++)
        {
            // A gradient this small is rounding, as with a constant target.
            if (factors[j] > 0 && Math.Abs(gradient[j]) > 1e-14)
                steepest = double.MaxNative(steepest, Math.Abs(gradient[j]) / factors[j]);
        }

        return steepest / (l1Ratio > 0 ? l1Ratio : 1e-3) * (Response.ValueUnit / Response.Unit);
    }

    /// <summary>Solves as the user asked.</summary>
    public Outcome Solve(double lambda)
    {
        Action<Iteration>? observe = options.OnIteration is null ? null : Observe;
        return Run(
            options.Method,
            lambda,
            () => options.Tolerance ?? (options.Method == Method.Auto ? DefaultTolerance(lambda) : PaperTolerance),
            observe
        );
    }

    /// <summary>Solves quickly and loosely, to compare starts or estimate a scale.</summary>
    public Outcome Sketch(double lambda, double? loosest = null) =>
        Run(Method.Auto, lambda, () => Math.Min(30 * DefaultTolerance(lambda), loosest ?? double.MaxValue), null);

    public SparseModel Model() => Design.ToModel(Part.X, Response.Unit, Response.Centre);

    /// <summary>Moves to coefficients in the data's units, perhaps followed by an intercept.</summary>
    public void StartFrom(ReadOnlySpan<double> coefficients)
    {
        Design.ToPoint(coefficients, Response.Unit, Response.Centre, Part.X);
        Part.MoveTo(Part.X);
    }

    /// <summary>Moves to the point of another fitter on the same design.</summary>
    public void StartFrom(Fitter other)
    {
        Vectors.Scale(other.Response.Unit / Response.Unit, other.Part.X, Part.X);
        if (Design.HasIntercept)
            Part.X[^1] += (other.Response.Centre - Response.Centre) / Response.Unit;
        Part.MoveTo(Part.X);
    }

    /// <summary>A fitter of another loss on the same design.</summary>
    public Fitter With(Loss loss) => new(Design, new Response(Design.Job, loss), l1Ratio);

    private Outcome Run(Method method, double lambda, Func<double> tolerance, Action<Iteration>? observe)
    {
        (double l1, double ridge) = Scales(lambda);
        Vectors.Scale(l1, Design.L1Factors, State.L1);
        if (l1Ratio < 1)
            Part.SetRidge(ridge, Design.RidgeFactors);
        if (screens && method == Method.Auto)
            Part.StartScreening(State.L1);
        screens = false;
        Outcome outcome = solver.Run(method, lambda, tolerance, options.MaxIterations, observe);
        return outcome with
        {
            Objective = InDataUnits(outcome.Objective),
            Nonzeros = WithoutIntercept(outcome.Nonzeros),
        };
    }

    private void Observe(Iteration step) =>
        options.OnIteration!(
            step with
            {
                Objective = InDataUnits(step.Objective),
                Nonzeros = WithoutIntercept(step.Nonzeros),
                Point = default,
            }
        );

    private double InDataUnits(double objective) => (objective + constant) * Response.ValueUnit;

    private int WithoutIntercept(int nonzeros) => Design.HasIntercept && Part.X[^1] != 0 ? nonzeros - 1 : nonzeros;

    /// <summary>What multiplies the design's factors. The cap keeps their products finite.</summary>
    private (double L1, double Ridge) Scales(double lambda)
    {
        double scale = lambda * (Response.Unit / Response.ValueUnit);
        return (
            Math.Min(scale * l1Ratio, Math.Max(1e50, 1e3 / leastL1)),
            Math.Min(scale * (1 - l1Ratio) * Response.Unit, 1e50)
        );
    }

    /// <summary>
    /// A residual r leaves the objective r^2 / (2 mu) too high, where mu is the least curvature on the support. This keeps that under 1e-7 of
    /// the objective for a mu down to a thousandth of the mean curvature. It also stays well under the weakest penalty, and above rounding.
    /// </summary>
    private double DefaultTolerance(double lambda)
    {
        (double l1, double ridge) = Scales(lambda);
        double weakest = l1 * leastL1 + ridge * leastRidge;
        if (weakest == 0)
            return 1e-10 * Response.Spread;
        double curvature = Response.Loss.IsQuadratic ? 1 : Part.Ranks.Sum(Vectors.Sum(Part.Curvatures));
        double objective = State.Objective() + constant - LeastLoss;
        double tolerance = double.MinNumber(1e-3 * weakest, 1e-5 * Math.Sqrt(Math.Abs(objective * curvature)));
        if (HidesNearTwin(tolerance))
            tolerance /= 100;
        return Math.Max(tolerance, Math.Clamp(1e-3 * weakest, 1e-12, 1e-12 * Response.Spread));
    }

    /// <summary>
    /// Whether a column at 0 violates its bound slightly. If it nearly copies one in use, even that is worth a real gain. Newton steps settle
    /// it cheaply, but large sparse supports get none, and their coordinate descent always leaves such traces.
    /// </summary>
    private bool HidesNearTwin(double tolerance)
    {
        double violation = Penalty.WeakResidual(State.L1, Part.X, Part.Gradient, 0).Small;
        return violation > tolerance / 100
            && violation <= tolerance
            && (Vectors.CountNonzeros(Part.X) < 200 || !Design.Job.Ranks.Any(Design.Job.Matrix is SparseOperator));
    }

    [MethodImpl(Simd.Hot)]
    private static double LeastPositive(ReadOnlySpan<double> factors)
    {
        double least = double.PositiveInfinity;
        foreach (double factor in factors)
            least = factor > 0 && factor < least ? factor : least;
        return double.IsFinite(least) ? least : 1;
    }
}
