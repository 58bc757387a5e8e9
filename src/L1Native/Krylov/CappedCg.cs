namespace L1Native;

/// <summary>How Capped CG ended. All exits but the first and last give a direction of curvature below epsilon.</summary>
internal enum CappedCgExit
{
    Solution,
    IterateCurvature,
    DirectionCurvature,
    SlowConvergence,

    /// <summary>Interrupted, or a product was not finite. The last iterate is returned.</summary>
    Abandoned,
}

/// <summary>
/// The paper's Capped CG: solves (H + shift I) d = -g, or finds a d on which that matrix's curvature is below epsilon.
/// It takes one product an iteration, and allocates nothing once warm.
/// </summary>
internal static class CappedCg
{
    /// <summary>Returns the exit taken and d'H d, for the d that it writes. <paramref name="normBound"/> is M, which may start at 0.</summary>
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
        using var memory = new Scratch(Iteration.Buffers * g.Length);
        var cg = new Iteration(h, g, shift, memory.Span);
        double first = cg.ResidualSquared;
        if (cg.DirectionCurvature < epsilon * cg.DirectionSquared)
            return Finish(CappedCgExit.DirectionCurvature, cg.P, cg.HP, d);
        normBound = double.MaxNumber(normBound, Math.Sqrt(Vectors.SquaredNorm(cg.HP) / cg.DirectionSquared));
        for (long j = 1; ; j++)
        {
            cg.Advance();
            if (!double.IsFinite(cg.ResidualSquared) || h.IsInterrupted)
                return Finish(CappedCgExit.Abandoned, cg.Y, cg.HY, d);
            normBound = double.MaxNumber(normBound, cg.Stretch);
            double kappa = Math.Max(1, (normBound + shift) / epsilon),
                reduction = Math.Sqrt(cg.ResidualSquared / first);
            if (Vectors.Dot(cg.Y, cg.HY) + shift * cg.IterateSquared < epsilon * cg.IterateSquared)
                return Finish(CappedCgExit.IterateCurvature, cg.Y, cg.HY, d);
            if (reduction <= zeta / (3 * kappa))
                return Finish(CappedCgExit.Solution, cg.Y, cg.HY, d);
            if (cg.DirectionCurvature < epsilon * cg.DirectionSquared)
                return Finish(CappedCgExit.DirectionCurvature, cg.P, cg.HP, d);
            if (Math.Log(reduction) > LogAllowedReduction(kappa, j))
                return FindFlatDifference(h, g, shift, epsilon, ref cg, j, d);
        }
    }

    /// <summary>log(sqrt(T) tau^(j/2)), since T itself overflows.</summary>
    private static double LogAllowedReduction(double kappa, long j)
    {
        double gap = 1 / (Math.Sqrt(kappa) + 1),
            rootGap = gap / (1 + Math.Sqrt(1 - gap)); // 1 - tau, and 1 - sqrt(tau).
        return Math.Log(2 * kappa / rootGap) + Math.Log(kappa) + j / 2.0 * Math.Log(1 - gap);
    }

    /// <summary>Regenerates the earlier iterates, to find one whose difference from the next has low curvature.</summary>
    private static (CappedCgExit, double) FindFlatDifference(
        ISymmetricOperator h,
        ReadOnlySpan<double> g,
        double shift,
        double epsilon,
        ref Iteration last,
        long count,
        Span<double> d
    )
    {
        last.Advance();
        using Scratch memory = new(Iteration.Buffers * g.Length),
            product = new(g.Length);
        var earlier = new Iteration(h, g, shift, memory.Span);
        for (long i = 0; i < count; i++)
        {
            double squared = Vectors.Subtract(last.Y, earlier.Y, d);
            Vectors.Subtract(last.HY, earlier.HY, product.Span);
            double curvature = Vectors.Dot(product.Span, d);
            if (curvature + shift * squared < epsilon * squared)
                return (CappedCgExit.SlowConvergence, curvature);
            earlier.Advance();
        }

        // One exists in exact arithmetic, so it was rounding that slowed the iteration.
        return Finish(CappedCgExit.Abandoned, last.Y, last.HY, d);
    }

    private static (CappedCgExit, double) Finish(
        CappedCgExit exit,
        ReadOnlySpan<double> vector,
        ReadOnlySpan<double> product,
        Span<double> d
    )
    {
        vector.CopyTo(d);
        return (exit, Vectors.Dot(vector, product));
    }

    /// <summary>The CG recurrence, with H y and H r kept beside y and r.</summary>
    private ref struct Iteration
    {
        public const int Buffers = 6;

        public readonly Span<double> Y,
            HY,
            P,
            HP;
        private readonly Span<double> r,
            hr;
        private readonly ISymmetricOperator h;
        private readonly double shift;

        public Iteration(ISymmetricOperator h, ReadOnlySpan<double> g, double shift, Span<double> memory)
        {
            int n = g.Length;
            (this.h, this.shift) = (h, shift);
            Y = memory[..n];
            HY = memory.Slice(n, n);
            P = memory.Slice(2 * n, n);
            HP = memory.Slice(3 * n, n);
            r = memory.Slice(4 * n, n);
            hr = memory.Slice(5 * n, n);
            memory[..(2 * n)].Clear();
            g.CopyTo(r);
            Vectors.Scale(-1, g, P);
            ResidualSquared = DirectionSquared = Vectors.SquaredNorm(g);
            MultiplyDirection();
        }

        public double ResidualSquared { get; private set; }

        public double IterateSquared { get; private set; }

        public double DirectionSquared { get; private set; }

        /// <summary>p'(H + shift I) p.</summary>
        public double DirectionCurvature { get; private set; }

        /// <summary>The most that H lengthens p, y or r.</summary>
        public double Stretch { get; private set; }

        public void Advance()
        {
            double alpha = ResidualSquared / DirectionCurvature,
                before = ResidualSquared;
            IterateSquared = Vectors.Combine(alpha, P, 1, Y, Y);
            double stretch = Vectors.Combine(alpha, HP, 1, HY, HY) / IterateSquared;
            Vectors.AddScaled(alpha * shift, P, r);
            ResidualSquared = Vectors.Combine(alpha, HP, 1, r, r);
            double beta = ResidualSquared / before;
            DirectionSquared = Vectors.Combine(-1, r, beta, P, P);
            HP.CopyTo(hr);
            MultiplyDirection();
            stretch = double.MaxNumber(stretch, Vectors.Combine(beta, hr, -1, HP, hr) / ResidualSquared);
            Stretch = Math.Sqrt(double.MaxNumber(stretch, Vectors.SquaredNorm(HP) / DirectionSquared));
        }

        private void MultiplyDirection()
        {
            h.Apply(P, HP);
            DirectionCurvature = Vectors.Dot(P, HP) + shift * DirectionSquared;
        }
    }
}
