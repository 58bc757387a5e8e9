using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>Keeps the working set to the support and the columns most likely to join it.</summary>
internal sealed class Recruiter(SolveState state, CompositePart part, WorkingColumns columns, ModelSolver solver)
{
    /// <summary>Within this factor of the penalty, the steepest gradient is taken to mean that the answer is near.</summary>
    private const double Near = 1.3;

    /// <summary>The largest ratio of gradient to penalty, among penalised columns.</summary>
    public double Steepest() => Simd.Max(new RatioLoop(state.Gradient, state.L1), state.X.Length);

    /// <summary>Updates the set for the penalty times <paramref name="stage"/>. Returns whether it is likely to hold that problem's whole support.</summary>
    [MethodImpl(Simd.Hot)]
    public bool Recruit(double stage, double steepest)
    {
        // The strong rule: near the answer, a gradient seldom moves further than the steepest must.
        bool near = steepest <= Near * stage;
        double threshold = near ? Math.Min(stage, stage - 0.8 * (steepest - stage)) : stage;
        Dismiss(threshold);
        (double[] x, double[] gradient, double[] l1, int[] recruits) = (
            state.X,
            state.Gradient,
            state.L1,
            state.Indices
        );
        using var scratch = new Scratch(x.Length);
        Span<double> ranks = scratch.Span;
        Simd.Sum(new CandidateLoop(state, threshold, ranks), x.Length);
        int count = 0,
            required = 0,
            support = 0;
        foreach (int j in recruits.AsSpan(0, Vectors.ListNonzeros(ranks, recruits)))
        {
            bool needed = x[j] != 0 | l1[j] == 0;
            support += needed ? 1 : 0;
            if (columns.Contains(j))
                continue;
            required += needed ? 1 : 0;
            (recruits[count], ranks[count]) = (j, needed ? double.NegativeInfinity : -Math.Abs(gradient[j]) / l1[j]);
            count++;
        }

        int room = required + (int)Math.Max(support, Math.Min(4 * Math.Sqrt(x.Length), part.TotalRows / 2 + 10));
        if (count > room)
        {
            OrderStatistics.Partition(ranks[..count], recruits.AsSpan(0, count), room);
            recruits.AsSpan(0, room).Sort();
        }

        if (count > 0)
            columns.Add(recruits.AsSpan(0, Math.Min(count, room)));
        part.Screen?.Sharpen(columns.Indices);
        return columns.Count == x.Length || (count <= room && near);
    }

    /// <summary>Drops the columns that have lost their promise, once they are a good share of the set.</summary>
    [MethodImpl(Simd.Hot)]
    private void Dismiss(double threshold)
    {
        (double[] x, double[] gradient, double[] l1, int[] kept) = (state.X, state.Gradient, state.L1, state.Indices);
        ReadOnlySpan<int> members = columns.Indices;
        double least = solver.HasGram ? 0.9 * threshold : threshold;
        int count = 0;
        for (int k = 0; k < members.Length; k++)
        {
            int j = members[k];
            if (x[j] != 0 || Math.Abs(gradient[j]) >= least * l1[j])
                kept[count++] = k;
        }

        // A quadratic loss's Gram entries never go stale, and with many rows they cost far more to rebuild than to keep.
        bool worthKeeping =
            part.Rows.Loss.IsQuadratic
            && !columns.IsSparse
            && members.Length < Math.Min(part.TotalRows / 4, ColumnSubset.GramLimit / 2);
        if (
            count == members.Length
            || (solver.HasGram && (worthKeeping || members.Length - count < 8 + members.Length * 0.2))
        )
            return;
        solver.Retain(kept.AsSpan(0, count));
        columns.Retain(kept.AsSpan(0, count));
    }

    private readonly ref struct RatioLoop(ReadOnlySpan<double> gradient, ReadOnlySpan<double> l1) : ILoop
    {
        private readonly ref double gradient = ref Simd.Start(gradient, gradient.Length),
            l1 = ref Simd.Start(l1, gradient.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V> =>
            V.IfZero(V.Load(ref l1, i), default, V.Abs(V.Load(ref gradient, i)) / V.Load(ref l1, i));
    }

    /// <summary>Flags the support, the unpenalised columns, and those whose gradient reaches the threshold.</summary>
    private readonly ref struct CandidateLoop(SolveState state, double threshold, Span<double> flags) : ILoop
    {
        private readonly ref double x = ref Simd.Start<double>(state.X, flags.Length),
            gradient = ref Simd.Start<double>(state.Gradient, flags.Length);
        private readonly ref double l1 = ref Simd.Start<double>(state.L1, flags.Length),
            flags = ref Simd.Start<double>(flags, flags.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V.Store(
                V.IfLess(
                    V.Abs(V.Load(ref gradient, i)),
                    V.Of(threshold) * V.Load(ref l1, i),
                    V.Load(ref x, i),
                    V.Of(1)
                ),
                ref flags,
                i
            );
            return default;
        }
    }
}
