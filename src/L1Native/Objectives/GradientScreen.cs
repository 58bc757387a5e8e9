using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// Spares the product with columns that provably stay at 0. The row slopes are fitted by a combination of earlier ones, whose gradients
/// are known. What the fit leaves bounds every column's error, since the columns have unit norm under the row weights. An entry is left
/// as an estimate only where even its bound is under its penalty, so residuals, steps and certificates are exact.
/// </summary>
internal sealed class GradientScreen(CompositePart part, double[] l1)
{
    /// <summary>How many earlier gradients are kept.</summary>
    private const int Depth = 3;

    /// <summary>Earlier slopes over the roots of the row weights, and their gradients without the ridge.</summary>
    private readonly List<(double[] Slopes, double[] Gradient)> earlier = [];
    private readonly double[] inverseRoots = InverseRoots(part.Rows);

    /// <summary>The most that each entry of the gradient may be wrong by.</summary>
    private readonly double[] errors = new double[part.X.Length];
    private readonly int[] doubtful = new int[part.X.Length];
    private readonly ColumnSubset columns = new(part.Operator, part.Ranks, part.Work, 64);
    private readonly CholeskyFactor factor = new();

    /// <summary>The estimates since the last whole product, and the columns that they have read.</summary>
    private double estimates,
        columnsRead;

    /// <summary>Sets the gradient, unless a whole product is now the better buy: it costs more, but tightens the next bounds.</summary>
    public bool TryEstimate()
    {
        if (earlier.Count == 0)
            return false;
        using var rest = new Scratch(inverseRoots.Length);
        Span<double> shares = stackalloc double[earlier.Count];
        double error = Fit(rest.Span, shares);
        if (!double.IsFinite(error))
            return false;
        Vectors.Scale(shares[0], earlier[0].Gradient, part.Gradient);
        for (int k = 1; k < shares.Length; k++)
            Vectors.AddScaled(shares[k], earlier[k].Gradient, part.Gradient);
        errors.AsSpan().Fill(error + double.Epsilon);
        int count = ListDoubtful(l1);
        if (count > Math.Min(0.6 * errors.Length, (errors.Length + columnsRead) / (estimates + 1)))
            return false;
        estimates++;
        Compute(count);
        return true;
    }

    /// <summary>Takes note of a gradient that is exact throughout.</summary>
    public void Remember()
    {
        (double[] slopes, double[] gradient) =
            earlier.Count == Depth ? earlier[0] : (new double[inverseRoots.Length], new double[errors.Length]);
        if (earlier.Count == Depth)
            earlier.RemoveAt(0);
        Vectors.Multiply(part.Slopes, inverseRoots, slopes);
        part.Gradient.CopyTo(gradient, 0);
        Vectors.AddProduct(-1, part.Ridge, part.X, gradient);
        earlier.Add((slopes, gradient));
        errors.AsSpan().Clear();
        (estimates, columnsRead) = (0, 0);
    }

    /// <summary>Makes exact every entry that could reach its limit.</summary>
    public void Sharpen(ReadOnlySpan<double> limits)
    {
        if (estimates > 0)
            Compute(ListDoubtful(limits));
    }

    /// <summary>Makes the given entries exact.</summary>
    [MethodImpl(Simd.Hot)]
    public void Sharpen(ReadOnlySpan<int> indices)
    {
        int count = 0;
        foreach (int j in indices)
        {
            if (errors[j] > 0)
                doubtful[count++] = j;
        }

        Compute(count);
    }

    private static double[] InverseRoots(RowLosses rows)
    {
        double total = rows.Ranks.Sum(Vectors.Sum(rows.Weights));
        double[] inverses = new double[rows.Count];
        for (int i = 0; i < inverses.Length; i++)
            inverses[i] = rows.Weights[i] > 0 ? Math.Sqrt(total / rows.Weights[i]) : 0;
        return inverses;
    }

    /// <summary>Least squares on the earlier slopes. Returns the norm of what is left, which is valid however poor the fit, with room for rounding.</summary>
    private double Fit(Span<double> rest, Span<double> shares)
    {
        int count = shares.Length;
        Vectors.Multiply(part.Slopes, inverseRoots, rest);
        Span<double> sums = stackalloc double[count * (count + 1)],
            jitter = stackalloc double[count];
        for (int i = 0; i < count; i++)
        {
            for (int j = 0; j <= i; j++)
                sums[i * count + j] = sums[j * count + i] = Vectors.Dot(earlier[i].Slopes, earlier[j].Slopes);
            sums[count * count + i] = Vectors.Dot(earlier[i].Slopes, rest);
        }

        part.Ranks.Sum(sums);
        for (int i = 0; i < count; i++)
            jitter[i] = 1e-10 * sums[i * count + i];
        factor.Clear();
        if (!factor.Extend(sums, count, Identity.Order(count), jitter))
            return double.PositiveInfinity;
        sums[(count * count)..].CopyTo(shares);
        factor.Solve(shares);
        double squares = 0,
            size = 0;
        for (int i = 0; i < count; i++)
        {
            squares = Vectors.Combine(-shares[i], earlier[i].Slopes, 1, rest, rest);
            size += Math.Abs(shares[i]) * Math.Sqrt(sums[i * count + i]);
        }

        return 1.001 * Math.Sqrt(part.Ranks.Sum(squares)) + 1e-10 * size;
    }

    private int ListDoubtful(ReadOnlySpan<double> limits)
    {
        using var flags = new Scratch(errors.Length);
        Simd.Sum(new DoubtLoop(part.X, part.Gradient, errors, limits, flags.Span), errors.Length);
        return Vectors.ListNonzeros(flags.Span, doubtful);
    }

    [MethodImpl(Simd.Hot)]
    private void Compute(int count)
    {
        if (count == 0)
            return;
        using var exact = new Scratch(count);
        columns.Select(doubtful.AsSpan(0, count));
        columns.ApplyAdjoint(part.Slopes, exact.Span);
        columnsRead += count;
        (double[] gradient, double[] ridge, double[] x) = (part.Gradient, part.Ridge, part.X);
        for (int k = 0; k < count; k++)
        {
            int j = doubtful[k];
            (gradient[j], errors[j]) = (exact.Span[k] + (ridge.Length > 0 ? ridge[j] * x[j] : 0), 0);
        }
    }

    private readonly ref struct DoubtLoop(
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> gradient,
        ReadOnlySpan<double> errors,
        ReadOnlySpan<double> limits,
        Span<double> flags
    ) : ILoop
    {
        private readonly ref double x = ref Simd.Start(x, x.Length),
            gradient = ref Simd.Start(gradient, x.Length),
            errors = ref Simd.Start(errors, x.Length);
        private readonly ref double limits = ref Simd.Start(limits, x.Length),
            flags = ref Simd.Start<double>(flags, x.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V error = V.Load(ref errors, i),
                ifZero = V.IfLess(V.Abs(V.Load(ref gradient, i)) + error, V.Load(ref limits, i), default, error);
            V.Store(V.IfZero(V.Load(ref x, i), ifZero, error), ref flags, i);
            return default;
        }
    }
}
