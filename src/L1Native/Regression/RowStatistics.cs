using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>Statistics of one number for each row, under weights that sum to 1 over all ranks.</summary>
internal readonly struct RowStatistics(double[] weights, Ranks ranks)
{
    /// <summary>The median absolute value of a standard normal variable.</summary>
    private const double NormalMedian = 0.6744897501960817;

    /// <summary>The largest magnitude among rows that have weight.</summary>
    public double Largest(ReadOnlySpan<double> values) =>
        ranks.Max(Simd.Max(new MagnitudeLoop(values, weights), values.Length));

    /// <summary>A second pass mends the first's rounding, so that a constant has exactly its own mean.</summary>
    public double Mean(ReadOnlySpan<double> values)
    {
        double rough = ranks.Sum(Vectors.Dot(values, weights));
        using var rest = new Scratch(values.Length);
        Vectors.Scale(1, values, rest.Span, -rough);
        return rough + ranks.Sum(Vectors.Dot(rest.Span, weights));
    }

    public double RootMeanSquare(ReadOnlySpan<double> values)
    {
        double largest = Largest(values);
        if (largest < 1e-300)
            return 0;
        using var scaled = new Scratch(values.Length);
        Vectors.Scale(1 / largest, values, scaled.Span);
        return largest * Math.Sqrt(ranks.Sum(Vectors.Dot(weights, scaled.Span, scaled.Span)));
    }

    public double Median(ReadOnlySpan<double> values) => Quantile(values, 0.5);

    /// <summary>The deviation of zero-mean Gaussian noise with the same median magnitude. A second round leaves out the gross outliers.</summary>
    public double RobustDeviation(ReadOnlySpan<double> values)
    {
        using var magnitudes = new Scratch(values.Length);
        for (int i = 0; i < values.Length; i++)
            magnitudes.Span[i] = Math.Abs(values[i]);
        double first = Median(magnitudes.Span) / NormalMedian;
        return Quantile(magnitudes.Span, ShareUpTo(magnitudes.Span, 3 * first) / 2) / NormalMedian;
    }

    /// <summary>Bisects on the doubles themselves, in their order as integers: 64 sums, and no row ever leaves its rank.</summary>
    private double Quantile(ReadOnlySpan<double> values, double share)
    {
        long high = BitConverter.DoubleToInt64Bits(double.MaxValue),
            low = -high;
        while (low < high)
        {
            long middle = (low >> 1) + (high >> 1) + (low & high & 1);
            if (ShareUpTo(values, FromOrdinal(middle)) >= share * (1 - 1e-12))
                high = middle;
            else
                low = middle + 1;
        }

        return FromOrdinal(low);
    }

    private static double FromOrdinal(long ordinal) =>
        Math.Sign(ordinal) * BitConverter.Int64BitsToDouble(Math.Abs(ordinal));

    private double ShareUpTo(ReadOnlySpan<double> values, double limit) =>
        ranks.Sum(Simd.Sum(new ShareLoop(values, weights, limit), values.Length));

    private readonly ref struct MagnitudeLoop(ReadOnlySpan<double> values, ReadOnlySpan<double> weights) : ILoop
    {
        private readonly ref double values = ref Simd.Start(values, values.Length),
            weights = ref Simd.Start(weights, values.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V> => V.IfZero(V.Load(ref weights, i), default, V.Abs(V.Load(ref values, i)));
    }

    private readonly ref struct ShareLoop(ReadOnlySpan<double> values, ReadOnlySpan<double> weights, double limit)
        : ILoop
    {
        private readonly ref double values = ref Simd.Start(values, values.Length),
            weights = ref Simd.Start(weights, values.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V> => V.IfLess(V.Of(limit), V.Load(ref values, i), default, V.Load(ref weights, i));
    }
}
