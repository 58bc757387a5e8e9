namespace L1Native;

/// <summary>How Capped CG ended. The paper's d_type is SOL for the first of these, and NC for the next three.</summary>
internal enum CappedCgExit
{
    /// <summary>d = y_j solves the system closely enough.</summary>
    Solution,

    /// <summary>d = y_j has curvature below epsilon.</summary>
    IterateCurvature,

    /// <summary>d = p_j has curvature below epsilon.</summary>
    DirectionCurvature,

    /// <summary>The residual fell too slowly, and d = y_(j+1) - y_i has curvature below epsilon.</summary>
    SlowConvergence,

    /// <summary>Not in the paper: interrupted, not finite, or slowed by rounding. d is the last iterate.</summary>
    Abandoned,
}

/// <summary>
/// The paper's Capped CG. With Hbar = H + shift I, it solves Hbar d = -g, or finds a d on which Hbar's curvature is
/// below epsilon. It takes one product an iteration, and allocates nothing once warm.
/// </summary>
internal static class CappedCg
{
    /// <summary>Writes d, and returns the exit taken and d'H d.</summary>
    /// <param name="h">H.</param>
    /// <param name="g">The gradient.</param>
    /// <param name="shift">The regularisation, taubar |g|^delta.</param>
    /// <param name="epsilon">The least curvature that counts as positive.</param>
    /// <param name="zeta">The accuracy of a solution, between 0 and 1.</param>
    /// <param name="normBound">M, an estimate of |H| that grows as needed, and so may start at 0.</param>
    /// <param name="d">Receives the solution or the direction.</param>
    public static (CappedCgExit Exit, double Curvature) Solve(
        ISymmetricOperator h,
        ReadOnlySpan<double> g,
        double shift,
        double epsilon,
        double zeta,
        double normBound,
        Span<double> d
    )
    {
        // Set kappa, zetahat, tau and T from M. Set y_0 = 0, r_0 = g and p_0 = -g.
        var caps = new CgCaps(normBound, shift, epsilon, zeta);
        using var memory = new Scratch(CgIteration.Buffers * g.Length);
        var cg = new CgIteration(h, g, shift, memory.Span);

        // NC if p_0' Hbar p_0 < epsilon |p_0|^2. Otherwise raise M to |H p_0| / |p_0|.
        if (cg.DirectionHasCurvatureBelow(epsilon))
            return ExitWithDirection(cg, d);
        caps.RaiseNormBound(cg.Stretch);

        for (long j = 1; ; j++)
        {
            // Compute alpha, y_j, r_j, beta and p_j.
            cg.Advance();
            if (!cg.IsFinite || h.IsInterrupted)
                return ExitWithIterate(CappedCgExit.Abandoned, cg, d);

            // Raise M to the largest of |H p_j| / |p_j|, |H y_j| / |y_j| and |H r_j| / |r_j|.
            caps.RaiseNormBound(cg.Stretch);

            // First exit: NC if y_j' Hbar y_j < epsilon |y_j|^2.
            if (cg.IterateHasCurvatureBelow(epsilon))
                return ExitWithIterate(CappedCgExit.IterateCurvature, cg, d);

            // Second exit: SOL if |r_j| <= zetahat |r_0|.
            if (caps.IsSolved(cg.RelativeResidual))
                return ExitWithIterate(CappedCgExit.Solution, cg, d);

            // Third exit: NC if p_j' Hbar p_j < epsilon |p_j|^2.
            if (cg.DirectionHasCurvatureBelow(epsilon))
                return ExitWithDirection(cg, d);

            // Fourth exit: NC if |r_j| > sqrt(T) tau^(j/2) |r_0|.
            if (caps.IsTooSlow(cg.RelativeResidual, j))
            {
                cg.Advance();
                return ExitWithDifference(h, g, shift, epsilon, cg, j, d);
            }
        }
    }

    private static (CappedCgExit, double) ExitWithIterate(CappedCgExit exit, in CgIteration cg, Span<double> d)
    {
        cg.Y.CopyTo(d);
        return (exit, Vectors.Dot(cg.Y, cg.HY));
    }

    private static (CappedCgExit, double) ExitWithDirection(in CgIteration cg, Span<double> d)
    {
        cg.P.CopyTo(d);
        return (CappedCgExit.DirectionCurvature, Vectors.Dot(cg.P, cg.HP));
    }

    /// <summary>
    /// Finds an i below j for which d = y_(j+1) - y_i has d' Hbar d &lt; epsilon |d|^2, where <paramref name="last"/>
    /// is at y_(j+1). This exit is rare, so the earlier iterates are regenerated rather than stored.
    /// </summary>
    private static (CappedCgExit, double) ExitWithDifference(
        ISymmetricOperator h,
        ReadOnlySpan<double> g,
        double shift,
        double epsilon,
        in CgIteration last,
        long j,
        Span<double> d
    )
    {
        using var memory = new Scratch(CgIteration.Buffers * g.Length);
        using var hd = new Scratch(g.Length);
        var earlier = new CgIteration(h, g, shift, memory.Span);
        for (long i = 0; i < j; i++)
        {
            double squaredNorm = Vectors.Subtract(last.Y, earlier.Y, d);
            Vectors.Subtract(last.HY, earlier.HY, hd.Span);
            double curvature = Vectors.Dot(hd.Span, d);
            if (curvature + shift * squaredNorm < epsilon * squaredNorm)
                return (CappedCgExit.SlowConvergence, curvature);

            earlier.Advance();
        }

        // Such an i exists in exact arithmetic, so it was rounding that slowed the iteration.
        return ExitWithIterate(CappedCgExit.Abandoned, last, d);
    }
}
