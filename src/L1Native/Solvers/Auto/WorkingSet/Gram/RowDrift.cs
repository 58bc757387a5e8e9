using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace L1Native;

/// <summary>
/// Keeps a sparse Gram matrix's weights near the true ones, row by row. A rare column's curvature rests on a few rows,
/// whose weights may change many times over while the rest stand still.
/// </summary>
internal static class RowDrift
{
    /// <summary>Once any row's weight is off by the first factor, all that are off by the second are renewed.</summary>
    private const double Far = 1.7;
    private const double Drifted = 1.3;

    /// <summary>Renewing a row costs twice its share of a new matrix.</summary>
    private const double MostRenewedShare = 0.5;

    /// <summary>Mends the held weights and their matrix. False if a new one is needed, or would cost less.</summary>
    public static bool TryFollow(SparseGramMatrix gram, Span<double> held, ReadOnlySpan<double> weights)
    {
        if (Formula.Sum(new OneIfApart(Far), held, weights) == 0)
            return true;
        if (Formula.Sum(new OneIfApart(Drifted), held, weights) > MostRenewedShare * weights.Length)
            return false;

        // A row without weight left no entries to mend.
        if (Formula.Sum(default(WeightIfNoneHeld), held, weights) > 0)
            return false;

        using var changes = new Scratch(weights.Length);
        Formula.Map(new ChangeIfApart(Drifted), held, weights, changes.Span);
        Vectors.AddScaled(1, changes.Span, held);

        using var memory = Scratch.ForIndices(weights.Length);
        Span<float> narrowed = MemoryMarshal.Cast<int, float>(memory.Indices)[..weights.Length];
        double unit = Vectors.MaxAbs(changes.Span);
        FloatVectors.Narrow(1 / unit, changes.Span, narrowed);
        return gram.TryReweigh(narrowed, unit);
    }

    private readonly struct OneIfApart(double factor) : IFormula
    {
        [MethodImpl(Simd.Inline)]
        public V Of<V>(V a, V b)
            where V : struct, ISimd<V> => V.IfLess(V.Of(factor) * V.Min(a, b), V.Max(a, b), V.Of(1), default);
    }

    private readonly struct WeightIfNoneHeld : IFormula
    {
        [MethodImpl(Simd.Inline)]
        public V Of<V>(V held, V weight)
            where V : struct, ISimd<V> => V.IfZero(held, weight, default);
    }

    private readonly struct ChangeIfApart(double factor) : IFormula
    {
        [MethodImpl(Simd.Inline)]
        public V Of<V>(V held, V weight)
            where V : struct, ISimd<V> => V.IfZero(new OneIfApart(factor).Of(held, weight), default, weight - held);
    }
}
