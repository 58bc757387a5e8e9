using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// Minimises the model plus |d|^2 / (2 length) over steps d, by semismooth Newton on the dual, which factors a
/// rows x rows matrix. The dual point is slopes + W^1/2 e, and the equations are in e, so that rows of no weight need
/// no care. They say that e = W^1/2 A d, where d is the proximal step for the dual point's gradient.
/// </summary>
/// <remarks>The rows are all at hand here: <see cref="Route"/> chooses this engine only then.</remarks>
internal sealed class ProximalPointProblem(
    SolveState state,
    CompositeObjective objective,
    IRowGram rowGram,
    double[] rowWeights,
    double norm
)
{
    /// <summary>A solve that needs more has too long a step, and a shorter one is the quicker cure.</summary>
    private const int MaxNewtonSteps = 50;

    /// <summary>An error in the gradient that is this many times under the tolerance no longer matters.</summary>
    private const double ToleranceDivisor = 10;

    /// <summary>A row whose root weight is under this is taken to have none.</summary>
    private const double LeastRoot = 1e-100;

    /// <summary>
    /// The line search ends once the slope has fallen to this share, which is ample for a Newton step.
    /// </summary>
    private const double FlatSlopeShare = 0.05;
    private const int MaxSearchTrials = 30;

    private readonly CompositeObjective objective = objective;
    private readonly CholeskyFactor factor = new();
    private readonly double[] roots = new double[rowWeights.Length];
    private readonly double[] e = new double[rowWeights.Length];
    private readonly double[] matrix = new double[rowWeights.Length * rowWeights.Length];

    /// <summary>The first dual point's gradient, and apart from it, for its digits, the change since then.</summary>
    private readonly double[] firstGradient = new double[objective.Dimension];
    private readonly double[] gradientChange = new double[objective.Dimension];

    /// <summary>How each entry of the step answers a change in its gradient.</summary>
    private readonly double[] responses = new double[objective.Dimension];
    private double length;

    /// <summary>
    /// Improves the dual point, and leaves its step aimed in the objective. Returns whether that is accurate enough.
    /// </summary>
    public bool Solve(double stepLength, Span<double> dual)
    {
        length = stepLength;
        StartFrom(dual);

        using var mismatch = new Scratch(e.Length);
        bool isSolved = AimAndCheck(mismatch.Span);
        for (int steps = 0; !isSolved && steps < MaxNewtonSteps && !state.Deadline.HasPassed(); steps++)
        {
            if (!TryNewtonStep(mismatch.Span))
                break;

            isSolved = AimAndCheck(mismatch.Span);
        }

        objective.Slopes.CopyTo(dual);
        Vectors.AddProduct(1, roots, e, dual);
        return isSolved;
    }

    private void StartFrom(ReadOnlySpan<double> dual)
    {
        using var excess = new Scratch(e.Length);
        for (int i = 0; i < e.Length; i++)
        {
            roots[i] = Math.Sqrt(rowWeights[i]);
            e[i] = roots[i] > LeastRoot ? (dual[i] - objective.Slopes[i]) / roots[i] : 0;
            excess.Span[i] = roots[i] * e[i];
        }

        objective.ApplyAdjoint(excess.Span, firstGradient);
        Vectors.AddScaled(1, objective.Gradient, firstGradient);
        gradientChange.AsSpan().Clear();
    }

    /// <summary>
    /// Aims along the dual point's step, and writes the equations' mismatch. Returns whether it is small.
    /// </summary>
    private bool AimAndCheck(Span<double> mismatch)
    {
        SetPrimalStep(along: gradientChange, dualStep: 0);
        objective.Aim();

        using var image = new Scratch(e.Length);
        Vectors.Multiply(roots, objective.Image, image.Span);
        double squaredMismatch = Vectors.Subtract(e, image.Span, mismatch);

        // A mismatch that is small beside the step itself leaves most of the step's gain.
        double squaredStep = Vectors.SquaredNorm(objective.Direction) / length + Vectors.SquaredNorm(image.Span);
        if (squaredMismatch <= squaredStep / 2)
            return true;

        double gradientError = norm * Math.Sqrt(Vectors.Dot(rowWeights, mismatch, mismatch));
        return gradientError < state.Tolerance / ToleranceDivisor;
    }

    private bool TryNewtonStep(ReadOnlySpan<double> mismatch)
    {
        if (!TryFactor())
            return false;

        using var direction = new Scratch(e.Length);
        Vectors.Scale(-1, mismatch, direction.Span);
        factor.Solve(direction.Span);

        using var slopeChange = new Scratch(e.Length);
        using var along = new Scratch(objective.Dimension);
        Vectors.Multiply(roots, direction.Span, slopeChange.Span);
        objective.ApplyAdjoint(slopeChange.Span, along.Span);

        double step = Search(along.Span, Vectors.Dot(mismatch, direction.Span), Vectors.SquaredNorm(direction.Span));
        Vectors.AddScaled(step, direction.Span, e);
        Vectors.AddScaled(step, along.Span, gradientChange);
        return true;
    }

    /// <summary>Factors I + W^1/2 A R A' W^1/2, where R holds the responses.</summary>
    [MethodImpl(Simd.Hot)]
    private bool TryFactor()
    {
        int rows = e.Length;
        rowGram.RowGram(responses, matrix);
        for (int i = 0; i < rows; i++)
        {
            Span<double> row = matrix.AsSpan(i * rows + i, rows - i);
            Vectors.Multiply(row, roots.AsSpan(i), row);
            Vectors.Scale(roots[i], row, row);
        }

        using var ones = new Scratch(rows);
        ones.Span.Fill(1);
        objective.Work.Factorizations++;
        factor.Clear();
        return factor.Extend(matrix, rows, Identity.Order(rows), ones.Span);
    }

    /// <summary>
    /// Minimises the dual along a line, where it is piecewise quadratic, by Newton's method in a bracket.
    /// </summary>
    private double Search(ReadOnlySpan<double> along, double firstSlope, double ownCurvature)
    {
        double firstCoupling = Vectors.Dot(along, objective.Direction);
        double low = 0;
        double high = double.PositiveInfinity;
        double step = 1;
        for (int trial = 0; trial < MaxSearchTrials; trial++)
        {
            double coupling = SetPrimalStep(along, step);
            double slope = firstSlope + step * ownCurvature - (coupling - firstCoupling);
            if (Math.Abs(slope) <= FlatSlopeShare * Math.Abs(firstSlope))
                break;

            if (slope > 0)
                high = step;
            else
                low = step;

            double guess = step - slope / (ownCurvature + Vectors.Dot(along, along, responses));
            bool isInBracket = guess > low && guess < high;
            step = isInBracket ? guess : Math.Min((low + high) / 2, 2 * step);
        }

        return step;
    }

    /// <summary>
    /// Sets the objective's direction, and the responses, for the gradient moved <paramref name="along"/> a vector.
    /// Returns that vector's inner product with the direction.
    /// </summary>
    private double SetPrimalStep(ReadOnlySpan<double> along, double dualStep) =>
        Simd.Sum(new StepLoop(this, along, dualStep), objective.Dimension);

    private readonly ref struct StepLoop(ProximalPointProblem owner, ReadOnlySpan<double> along, double dualStep)
        : ILoop
    {
        private readonly ref double x = ref Simd.Start<double>(owner.objective.X, 0);
        private readonly ref double direction = ref Simd.Start<double>(owner.objective.Direction, 0);
        private readonly ref double along = ref Simd.Start(along, owner.objective.Dimension);
        private readonly ref double firstGradient = ref Simd.Start<double>(owner.firstGradient, 0);
        private readonly ref double gradientChange = ref Simd.Start<double>(owner.gradientChange, 0);
        private readonly ref double responses = ref Simd.Start<double>(owner.responses, 0);
        private readonly ProximalMap proximal = owner.objective.Penalty.ProximalMap(owner.length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V rate = V.Load(ref along, i);
            V change = V.Fma(V.Of(dualStep), rate, V.Load(ref gradientChange, i));
            V step = proximal.StepFrom(i, V.Load(ref x, i), V.Load(ref firstGradient, i), change, out V response);
            V.Store(step, ref direction, i);
            V.Store(response, ref responses, i);
            return rate * step;
        }
    }
}
