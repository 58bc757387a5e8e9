using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>Keeps the working set to the support and the columns most likely to join it.</summary>
internal sealed class Recruiter(SolveState state, CompositePart part, WorkingColumns columns, ModelSolver solver)
{
    /// <summary>A column whose gradient is under this share of its penalty is not recruited ahead of need.</summary>
    private const double Promising = 0.8;

    /// <summary>The largest ratio of gradient to penalty, among penalised columns.</summary>
    public double Steepest() => Simd.Max(new RatioLoop(state.Gradient, state.L1), state.X.Length);

    /// <summary>Updates the set for the penalty times <paramref name="stage"/>. Returns whether it is likely to hold that problem's whole support.</summary>
    [MethodImpl(Simd.Hot)]
    public bool Recruit(double stage, double steepest)
    {
        // The strong rule: a gradient seldom moves further than the steepest must.
        double threshold = stage * Math.Clamp(2 - steepest / stage, Promising, 1);
        Dismiss(threshold);
        (double[] x, double[] gradient, double[] l1, int[] recruits) = (state.X, state.Gradient, state.L1, state.Indices);
        using var scratch = new Scratch(x.Length);
        Span<double> ranks = scratch.Span;
        int count = 0, required = 0, support = 0;
        for (int j = 0; j < x.Length; j++)
        {
            bool needed = x[j] != 0 | l1[j] == 0;
            if (!(needed | Math.Abs(gradient[j]) > threshold * l1[j])) continue;
            support += needed ? 1 : 0;
            if (columns.Contains(j)) continue;
            required += needed ? 1 : 0;
            (recruits[count], ranks[count]) = (j, needed ? double.NegativeInfinity : -Math.Abs(gradient[j]) / l1[j]);
            count++;
        }

        int room = required + Math.Max(support, (int)Math.Min(5 * Math.Sqrt(x.Length), part.TotalRows / 2 + 10));
        if (count > room)
        {
            OrderStatistics.Partition(ranks[..count], recruits.AsSpan(0, count), room);
            recruits.AsSpan(0, room).Sort();
        }

        if (count > 0) columns.Add(recruits.AsSpan(0, Math.Min(count, room)));
        return columns.Count == x.Length || (count <= room && steepest <= 1.3 * stage);
    }

    /// <summary>Drops the columns that have lost their promise, once they are a good share of the set.</summary>
    [MethodImpl(Simd.Hot)]
    private void Dismiss(double threshold)
    {
        (double[] x, double[] gradient, double[] l1, int[] kept) = (state.X, state.Gradient, state.L1, state.Indices);
        ReadOnlySpan<int> members = columns.Indices;
        int count = 0;
        for (int k = 0; k < members.Length; k++)
        {
            int j = members[k];
            if (x[j] != 0 || Math.Abs(gradient[j]) >= 0.9 * threshold * l1[j]) kept[count++] = k;
        }

        // A quadratic loss's Gram entries never go stale, and with many rows they cost far more to rebuild than to keep.
        bool worthKeeping = part.Rows.Loss.IsQuadratic && !columns.IsSparse && members.Length < Math.Min(part.TotalRows / 4, ColumnSubset.GramLimit / 2);
        if (worthKeeping || members.Length - count < 8 + members.Length / 4) return;
        solver.Retain(kept.AsSpan(0, count));
        columns.Retain(kept.AsSpan(0, count));
    }

    private readonly ref struct RatioLoop(ReadOnlySpan<double> gradient, ReadOnlySpan<double> l1) : ILoop
    {
        private readonly ref double gradient = ref Simd.Start(gradient, gradient.Length), l1 = ref Simd.Start(l1, gradient.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i) where V : struct, ISimd<V> => V.IfZero(V.Load(ref l1, i), default, V.Abs(V.Load(ref gradient, i)) / V.Load(ref l1, i));
    }
}
