using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace L1Native;

/// <summary>
/// The columns as the solver sees them: those in use, centred if there is an intercept, with unit size, and then the intercept's.
/// They are scaled even where the penalty is not standardised, which then only changes their penalty factors.
/// </summary>
internal sealed class Design
{
    /// <summary>Larger factors could overflow, and this one already keeps a column out.</summary>
    private const double LargestFactor = 1e250;

    [MethodImpl(Simd.Hot)]
    public Design(FitJob job, ColumnMoments moments, bool standardize)
    {
        (Job, Moments, HasIntercept) = (job, moments, job.Options.Intercept);
        ReadOnlySpan<double> factors = job.Options.PenaltyFactors.Span;
        (double[] means, double[] deviations) = (moments.Means, moments.Deviations);
        var terms = new ColumnTerm[means.Length + (HasIntercept ? 1 : 0)];
        (double[] l1, double[] ridge) = (
            new double[terms.Length],
            new double[job.Options.L1Ratio < 1 ? terms.Length : 0]
        );
        int count = 0;
        for (int j = 0; j < means.Length; j++)
        {
            double size = HasIntercept ? deviations[j] : double.Hypot(deviations[j], means[j]),
                factor = factors.IsEmpty ? 1 : factors[j];
            if (size < 1e-300 || double.IsPositiveInfinity(factor))
                continue;
            double relative = (standardize && deviations[j] > 0 ? deviations[j] : 1) / size;
            terms[count] = new(j, HasIntercept ? means[j] : 0, 1 / size);
            l1[count] = double.MinNative(factor * relative, LargestFactor);
            if (ridge.Length > 0)
                ridge[count] = double.MinNative(l1[count] * relative, LargestFactor);
            count++;
        }

        Features = count;
        if (HasIntercept)
            terms[count++] = ColumnTerm.Ones;
        Array.Resize(ref terms, count);
        Array.Resize(ref l1, count);
        Array.Resize(ref ridge, Math.Min(count, ridge.Length));
        (View, L1Factors, RidgeFactors) = (new OperatorView(job.Matrix, terms), l1, ridge);
    }

    public FitJob Job { get; }

    public ColumnMoments Moments { get; }

    public OperatorView View { get; }

    public bool HasIntercept { get; }

    /// <summary>The number of columns before the intercept's.</summary>
    public int Features { get; }

    public double[] L1Factors { get; }

    /// <summary>Empty for the lasso.</summary>
    public double[] RidgeFactors { get; }

    /// <summary>The model at a point, whose coefficients are in units of <paramref name="unit"/> and whose intercept is from <paramref name="centre"/>.</summary>
    [MethodImpl(Simd.Hot)]
    public SparseModel ToModel(ReadOnlySpan<double> x, double unit, double centre)
    {
        using var room = new Scratch(Features / 2 + 1);
        Span<int> support = MemoryMarshal.Cast<double, int>(room.Span);
        int count = Vectors.ListNonzeros(x[..Features], support);
        (int[] indices, double[] values) = (new int[count], new double[count]);
        double intercept = HasIntercept ? centre + unit * x[Features] : 0;
        ReadOnlySpan<ColumnTerm> terms = View.Terms;
        for (int at = 0; at < count; at++)
        {
            int k = support[at];
            (indices[at], values[at]) = (terms[k].Source, x[k] * terms[k].Scale * unit);
            intercept -= values[at] * terms[k].Centre;
        }

        return new(Job.Matrix.Columns, intercept, indices, values);
    }

    /// <summary>The reverse of <see cref="ToModel"/>. Without an intercept among the coefficients, the point keeps its own.</summary>
    public void ToPoint(ReadOnlySpan<double> coefficients, double unit, double centre, Span<double> x)
    {
        for (int k = 0; k < Features; k++)
            x[k] = coefficients[View.Terms[k].Source] / View.Terms[k].Scale / unit;
        if (!HasIntercept || coefficients.Length == Moments.Means.Length)
            return;
        x[Features] = (coefficients[^1] + Vectors.Dot(Moments.Means, coefficients) - centre) / unit;
    }
}
