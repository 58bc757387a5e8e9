using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>The finish: a Newton step on the support with the true Hessian, searched along its projection onto the orthant.</summary>
internal sealed class OrthantNewton(SolveState state) : IEngine
{
    private const int MaxHalvings = 20;

    private readonly NewtonSystem system = new(state);

    /// <summary>
    /// The Hessian is shifted by this times |g| / |x|. That bounds the step where the support is singular, and fades as the residual does.
    /// </summary>
    private double caution = 1;

    public StepKind Kind => StepKind.OrthantNewton;

    public Proposal? Propose(double residual)
    {
        SupportHessian hessian = system.Hessian;
        hessian.SelectSupport(0);
        if (hessian.Size == 0)
            return null;
        using Scratch g = new(hessian.Size),
            d = new(hessian.Size);
        hessian.Subgradient(g.Span);

        // The step cannot mend the residual off the support, and CG may not cost much more than the gradients so far.
        double own = Vectors.Norm(g.Span),
            elsewhere = Math.Sqrt(Math.Max(0, residual * residual - own * own));
        if (own <= elsewhere / 2)
            return null;
        int products = (int)Math.Min(3 * hessian.Size + 10, 100 + state.Smooth.Work.Gradients);
        system.Solve(
            g.Span,
            caution * own / Math.Max(Vectors.Norm(state.X), 1e-100),
            Math.Max(0.03, Math.Min(0.3, 0.3 * state.Tolerance / own)),
            products,
            d.Span
        );
        double step = 1;
        for (int halving = 0; halving < MaxHalvings && !state.Deadline.HasPassed(); halving++, step /= 2)
        {
            Project(hessian.Support, d.Span, step);
            double predicted = state.LinearGain();
            if (!(predicted > 0))
                continue;
            state.Smooth.Aim();
            double gain = state.Gain(1);
            if (gain < Proposal.SufficientShare * predicted)
                continue;
            caution = Math.Clamp(step == 1 ? caution / 3 : caution / step, 1e-6, 1e6);
            return state.IsAboveNoise(gain, 1) ? new(1, gain, predicted) : null;
        }

        return null;
    }

    /// <summary>Sets the direction to step d, but stops each penalised entry at 0 rather than let it change sign.</summary>
    [MethodImpl(Simd.Hot)]
    private void Project(ReadOnlySpan<int> support, ReadOnlySpan<double> d, double step)
    {
        (double[] x, double[] l1, double[] direction) = (state.X, state.L1, state.Direction);
        direction.AsSpan().Clear();
        for (int k = 0; k < support.Length; k++)
        {
            int j = support[k];
            direction[j] = l1[j] > 0 && x[j] + step * d[k] < 0 != x[j] < 0 ? -x[j] : step * d[k];
        }
    }
}
