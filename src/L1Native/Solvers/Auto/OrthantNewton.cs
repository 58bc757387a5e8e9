using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// A Newton step on the true Hessian, searched along its projection onto the orthant. As the other engines' finish it keeps to the support.
/// As the main engine for a user's function, it also takes the coordinates that want to join.
/// </summary>
internal sealed class OrthantNewton(SolveState state) : IEngine
{
    private const int MaxProducts = 1000;
    private const int MaxHalvings = 40;

    private readonly NewtonSystem system = new(state);
    private double firstResidual, shift;

    public StepKind Kind => StepKind.OrthantNewton;

    public Proposal? Propose(double residual)
    {
        SupportHessian hessian = system.Hessian;
        if (state.Smooth is CompositePart) hessian.SelectSupport(0);
        else hessian.Select(ListFree());
        if (hessian.Size == 0) return null;
        using Scratch g = new(hessian.Size), d = new(hessian.Size);
        hessian.Subgradient(g.Span);
        firstResidual = Math.Max(firstResidual, residual);
        double accuracy = Math.Max(Math.Min(0.1, Math.Sqrt(residual / firstResidual)), 0.3 * state.Tolerance / residual);
        system.Solve(g.Span, shift, accuracy, Math.Min(MaxProducts, 3 * hessian.Size + 10), d.Span);
        double curvature = residual / Vectors.Norm(d.Span), step = 1;
        for (int halving = 0; halving < MaxHalvings && !state.Deadline.HasPassed(); halving++, step /= 2)
        {
            Project(hessian.Support, g.Span, d.Span, step);
            double predicted = state.LinearGain();
            if (!(predicted > 0)) continue;
            state.Smooth.Aim();
            double gain = state.Gain(1);
            if (gain < Proposal.SufficientShare * predicted) continue;

            // A shortened step asks for a shift that would have shortened it, as a trust region would.
            shift = step == 1 ? shift / 8 : Math.Max(2 * shift, curvature / step / 4);
            return state.IsAboveNoise(gain, 1) ? new(1, gain, predicted) : null;
        }

        return null;
    }

    [MethodImpl(Simd.Hot)]
    private int ListFree()
    {
        (double[] x, double[] gradient, double[] l1, int[] free) = (state.X, state.Gradient, state.L1, state.Indices);
        int count = 0;
        for (int j = 0; j < x.Length; j++)
        {
            if (x[j] != 0 || l1[j] == 0 || Math.Abs(gradient[j]) > l1[j]) free[count++] = j;
        }

        return count;
    }

    /// <summary>Sets the direction to step d, but stops each penalised entry at 0 rather than let it leave its orthant.</summary>
    [MethodImpl(Simd.Hot)]
    private void Project(ReadOnlySpan<int> free, ReadOnlySpan<double> g, ReadOnlySpan<double> d, double step)
    {
        (double[] x, double[] l1, double[] direction) = (state.X, state.L1, state.Direction);
        direction.AsSpan().Clear();
        for (int k = 0; k < free.Length; k++)
        {
            int j = free[k];
            double move = step * d[k], side = x[j] != 0 ? x[j] : -g[k];
            direction[j] = l1[j] > 0 && x[j] + move < 0 != side < 0 ? -x[j] : move;
        }
    }
}
