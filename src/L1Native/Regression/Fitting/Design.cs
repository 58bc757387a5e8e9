using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace L1Native;

/// <summary>
/// The columns as the solver sees them: those in use, centred if there is an intercept, with unit size, and then the
/// intercept's. They are scaled even where the penalty is not standardised, which then only changes their factors.
/// </summary>
internal sealed class Design
{
    /// <summary>Larger factors could overflow, and this one already keeps a column out.</summary>
    private const double LargestFactor = 1e250;

    /// <summary>A coefficient that is on a bound for the solver comes back within this share of it.</summary>
    private const double BoundRounding = 2e-15;

    private readonly PenaltyUnit penaltyUnit;

    [MethodImpl(Simd.Hot)]
    private Design(FitJob job, ColumnMoments moments, PenaltyUnit penaltyUnit)
    {
        Job = job;
        Moments = moments;
        this.penaltyUnit = penaltyUnit;
        HasIntercept = job.Options.Intercept;
        HasUnitColumns = job.CleanRows is null;

        ReadOnlySpan<double> givenFactors = job.Options.PenaltyFactors.Span;
        double[] means = moments.Means;
        double[] deviations = moments.Deviations;
        int interceptColumns = HasIntercept ? 1 : 0;
        bool hasRidge = job.Options.L1Ratio < 1;
        var terms = new ColumnTerm[means.Length + interceptColumns];
        double[] l1 = new double[terms.Length];
        double[] ridge = hasRidge ? new double[terms.Length] : [];

        int used = 0;
        for (int j = 0; j < means.Length; j++)
        {
            double centre = HasIntercept ? means[j] : 0;
            double size = HasIntercept ? deviations[j] : double.Hypot(deviations[j], means[j]);
            double factor = givenFactors.IsEmpty ? 1 : givenFactors[j];
            if (size < RowStatistics.LeastDivisor || double.IsPositiveInfinity(factor))
                continue;

            // The penalty is on unit times the coefficient, while the solver's variable is size times it.
            double conversion = UnitOf(j) / size;
            terms[used] = new ColumnTerm(j, centre, 1 / size);
            l1[used] = double.MinNative(factor * conversion, LargestFactor);
            if (hasRidge)
                ridge[used] = double.MinNative(l1[used] * conversion, LargestFactor);
            used++;
        }

        Features = used;
        if (HasIntercept)
            terms[Features] = ColumnTerm.Ones;

        int columns = Features + interceptColumns;
        terms = Trim(terms, columns);
        L1Factors = Trim(l1, columns);
        RidgeFactors = Trim(ridge, columns);
        if (job.Options.HasGroups)
            Groups = ColumnGroups.Form(job.Options.Groups.Span, terms, L1Factors, RidgeFactors);
        View = new OperatorView(job.Matrix, terms);
    }

    /// <summary>What a coefficient is multiplied by before it is penalised.</summary>
    private enum PenaltyUnit
    {
        One,
        Deviation,
    }

    public FitJob Job { get; }

    public ColumnMoments Moments { get; }

    public OperatorView View { get; }

    public bool HasIntercept { get; }

    /// <summary>Columns that were scaled on the clean rows can be larger on all of them.</summary>
    public bool HasUnitColumns { get; }

    /// <summary>The number of columns before the intercept's.</summary>
    public int Features { get; }

    /// <summary>Each column's share of the l1 penalty, which is 0 for the intercept's.</summary>
    public double[] L1Factors { get; }

    /// <summary>Each column's share of the ridge penalty. Empty for the lasso.</summary>
    public double[] RidgeFactors { get; }

    /// <summary>Null unless the penalty has groups.</summary>
    public Grouping? Groups { get; }

    /// <summary>Measures the job's columns, in one pass over the data.</summary>
    public static Design Of(FitJob job) => Of(job, ColumnMoments.Of(job));

    public static Design Of(FitJob job, ColumnMoments moments) =>
        new(job, moments, job.Options.Standardize ? PenaltyUnit.Deviation : PenaltyUnit.One);

    /// <summary>The same columns under a standardised penalty, whatever the options say.</summary>
    public Design Standardized() => Job.Options.Standardize ? this : new Design(Job, Moments, PenaltyUnit.Deviation);

    /// <summary>What the solver's variable for a column is multiplied by, to give the size that is penalised.</summary>
    public double ConversionOf(int k) => UnitOf(View.Terms[k].Source) * View.Terms[k].Scale;

    /// <summary>The model, in the data's units, at a point in the solver's.</summary>
    [MethodImpl(Simd.Hot)]
    public SparseModel ToModel(ReadOnlySpan<double> point, Response response)
    {
        using var room = new Scratch(Features / 2 + 1); // A double has room for two indices.
        Span<int> support = MemoryMarshal.Cast<double, int>(room.Span);
        int count = Vectors.ListNonzeros(point[..Features], support);

        ReadOnlySpan<ColumnTerm> terms = View.Terms;
        var bounds = new Bounds(Job.Options);
        double unit = response.Unit;
        double intercept = HasIntercept ? response.Centre + unit * point[Features] : 0;
        int[] indices = new int[count];
        double[] values = new double[count];
        for (int at = 0; at < count; at++)
        {
            int k = support[at];
            indices[at] = terms[k].Source;
            values[at] = point[k] * terms[k].Scale * unit;
            if (bounds.ArePresent)
                values[at] = Settle(values[at], bounds.Lower(indices[at]), bounds.Upper(indices[at]));
            intercept -= values[at] * terms[k].Centre;
        }

        return new SparseModel(Job.Matrix.Columns, intercept, indices, values) { NeedsOffsets = Job.Shape.HasOffsets };
    }

    /// <summary>
    /// The reverse of <see cref="ToModel"/>. An intercept may follow the coefficients. If none does, the point keeps
    /// its own.
    /// </summary>
    public void ToPoint(ReadOnlySpan<double> coefficients, Response response, Span<double> point)
    {
        ReadOnlySpan<ColumnTerm> terms = View.Terms;
        for (int k = 0; k < Features; k++)
            point[k] = coefficients[terms[k].Source] / terms[k].Scale / response.Unit;

        bool interceptIsGiven = coefficients.Length != Moments.Means.Length;
        if (HasIntercept && interceptIsGiven)
        {
            double meanPrediction = coefficients[^1] + Vectors.Dot(Moments.Means, coefficients);
            point[Features] = (meanPrediction - response.Centre) / response.Unit;
        }
    }

    [MethodImpl(Simd.Inline)]
    private double UnitOf(int column) =>
        penaltyUnit == PenaltyUnit.Deviation && Moments.Deviations[column] > 0 ? Moments.Deviations[column] : 1;

    /// <summary>Undoes the rounding of a change of units, so that bounds hold exactly.</summary>
    private static double Settle(double coefficient, double lower, double upper)
    {
        double bound = coefficient > 0 ? upper : lower;
        return Math.Abs(coefficient) >= (1 - BoundRounding) * Math.Abs(bound) ? bound : coefficient;
    }

    private static T[] Trim<T>(T[] items, int length) => items.Length <= length ? items : items[..length];
}
