using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// Proximal-point steps on the model, each solved in its dual by semismooth Newton, which factors a rows x rows matrix.
/// The dual point is slopes + sqrt(W) e, and the equations are in e, so that rows of no weight need no care.
/// </summary>
internal sealed class DualNewton : IEngine
{
    public const int RowLimit = 1024;

    private const int MaxNewtonSteps = 50;

    private readonly SolveState state;
    private readonly CompositePart part;
    private readonly IRowGram rowGram;
    private readonly RowModel model;
    private readonly CholeskyFactor factor = new();
    private readonly double[] dual,
        roots,
        e,
        gram,
        q,
        drift,
        reach;
    private readonly double norm;
    private double sigma;
    private int failures;

    public DualNewton(SolveState state, CompositePart part, IRowGram rowGram, PrimalDual earlier)
    {
        (this.state, this.part, this.rowGram, model) = (state, part, rowGram, new RowModel(part));
        int m = part.Rows.Count,
            n = part.X.Length;
        (dual, roots, e, gram) = (earlier.Dual.ToArray(), new double[m], new double[m], new double[m * m]);
        (q, drift, reach) = (new double[n], new double[n], new double[n]);
        (norm, sigma) = (earlier.Norm, 300 * earlier.PrimalStep);
    }

    public StepKind Kind => StepKind.DualNewton;

    public bool IsSpent => failures >= 4;

    public Proposal? Propose(double residual)
    {
        for (; !IsSpent && !state.Deadline.HasPassed(); failures++)
        {
            bool solved = SolveProximalPoint();
            Proposal? proposal = model.Backtrack(state);
            sigma *= solved ? 10 : 0.03;
            if (proposal is not null)
                return proposal;
            part.Slopes.CopyTo(dual, 0);
        }

        return null;
    }

    /// <summary>Leaves the step and its image aimed, and returns whether they are accurate enough.</summary>
    private bool SolveProximalPoint()
    {
        int m = e.Length;
        using Scratch gradient = new(m),
            d = new(m),
            image = new(m),
            dq = new(q.Length);
        Linearise();
        bool solved;
        for (int steps = 0; ; steps++)
        {
            Evaluate(drift, 0);
            part.Aim();
            Vectors.Multiply(roots, part.Image, image.Span);
            double error = Vectors.Subtract(e, image.Span, gradient.Span);
            solved =
                error <= (Vectors.SquaredNorm(state.Direction) / sigma + Vectors.SquaredNorm(image.Span)) / 2
                || norm * Math.Sqrt(Vectors.Dot(model.Weights, gradient.Span, gradient.Span)) < state.Tolerance / 10;
            if (solved || steps == MaxNewtonSteps || state.Deadline.HasPassed() || !Factor())
                break;
            Vectors.Scale(-1, gradient.Span, d.Span);
            factor.Solve(d.Span);
            Vectors.Multiply(roots, d.Span, image.Span);
            part.ApplyAdjoint(image.Span, dq.Span);
            double step = Search(dq.Span, Vectors.Dot(gradient.Span, d.Span), Vectors.SquaredNorm(d.Span));
            Vectors.AddScaled(step, d.Span, e);
            Vectors.AddScaled(step, dq.Span, drift);
        }

        part.Slopes.CopyTo(dual, 0);
        Vectors.AddProduct(1, roots, e, dual);
        return solved;
    }

    /// <summary>Builds the model here, and expresses the last dual point in it.</summary>
    private void Linearise()
    {
        model.Update();
        for (int i = 0; i < e.Length; i++)
        {
            roots[i] = Math.Sqrt(model.Weights[i]);
            e[i] = roots[i] > 1e-100 ? (dual[i] - part.Slopes[i]) / roots[i] : 0;
            dual[i] = roots[i] * e[i];
        }

        part.ApplyAdjoint(dual, q);
        Vectors.AddScaled(1, state.Gradient, q);
        drift.AsSpan().Clear();
        sigma = Math.Min(sigma, 1e13 / (norm * norm * Vectors.MaxAbs(model.Weights))); // Beyond it, the identity is lost in the factorisation.
    }

    /// <summary>Sets the primal step at the dual point moved along dq. Returns dq times that step.</summary>
    private double Evaluate(ReadOnlySpan<double> dq, double step) => Simd.Sum(new StepLoop(this, dq, step), q.Length);

    [MethodImpl(Simd.Hot)]
    private bool Factor()
    {
        int m = e.Length;
        rowGram.RowGram(reach, gram);
        for (int i = 0; i < m; i++)
        {
            Span<double> row = gram.AsSpan(i * m + i, m - i);
            Vectors.Multiply(row, roots.AsSpan(i), row);
            Vectors.Scale(roots[i], row, row);
        }

        using var ones = new Scratch(m);
        ones.Span.Fill(1);
        part.Work.Factorizations++;
        factor.Clear();
        return factor.Extend(gram, m, Identity.Order(m), ones.Span);
    }

    /// <summary>Minimises the dual along a line, where it is piecewise quadratic, by Newton's method within a bracket.</summary>
    private double Search(ReadOnlySpan<double> dq, double firstSlope, double curvature)
    {
        double origin = Vectors.Dot(dq, state.Direction),
            low = 0,
            high = double.PositiveInfinity,
            step = 1;
        for (int trial = 0; trial < 30; trial++)
        {
            double slope = firstSlope + step * curvature - (Evaluate(dq, step) - origin);
            if (Math.Abs(slope) <= 0.05 * Math.Abs(firstSlope))
                break;
            (low, high) = slope > 0 ? (low, step) : (step, high);
            double guess = step - slope / (curvature + Vectors.Dot(dq, dq, reach));
            step = guess > low && guess < high ? guess : Math.Min((low + high) / 2, 2 * step);
        }

        return step;
    }

    /// <summary>
    /// The proximal step for the gradient q + drift + step dq, and in <c>reach</c> each entry's response to that gradient.
    /// The penalty is cancelled against q before the small changes are added, or sigma would magnify their rounding.
    /// </summary>
    private readonly ref struct StepLoop(DualNewton engine, ReadOnlySpan<double> dq, double step) : ILoop
    {
        private readonly ref double x = ref Simd.Start<double>(engine.state.X, 0),
            l1 = ref Simd.Start<double>(engine.state.L1, 0),
            dq = ref Simd.Start(dq, engine.q.Length);
        private readonly ref double q = ref Simd.Start<double>(engine.q, 0),
            drift = ref Simd.Start<double>(engine.drift, 0),
            ridge = ref Simd.Start<double>(engine.part.Ridge, 0);
        private readonly ref double d = ref Simd.Start<double>(engine.state.Direction, 0),
            reach = ref Simd.Start<double>(engine.reach, 0);
        private readonly double sigma = engine.sigma,
            stiffness = 1 / engine.sigma;
        private readonly bool hasRidge = engine.part.Ridge.Length > 0;

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V point = V.Load(ref x, i),
                w = V.Load(ref l1, i),
                along = V.Load(ref dq, i),
                change = V.Fma(V.Of(step), along, V.Load(ref drift, i));
            V length = hasRidge ? V.Of(1) / (V.Of(stiffness) + V.Load(ref ridge, i)) : V.Of(sigma);
            V ifPositive = -length * (V.Load(ref q, i) + w + change),
                ifNegative = -length * (V.Load(ref q, i) - w + change);
            V move = V.Min(V.Max(-point, ifPositive), ifNegative);
            V.Store(move, ref d, i);
            V.Store(V.IfZero(V.Abs(move + point) + V.IfZero(w, V.Of(1), default), default, length), ref reach, i);
            return along * move;
        }
    }
}
