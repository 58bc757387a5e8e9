using System.Runtime.CompilerServices;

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
        HasIntercept = job.Options.Intercept && !job.Family.IgnoresIntercept;
        IsCentred = job.Options.Intercept || job.Family.IgnoresIntercept;
        HasUnitColumns = job.CleanRows is null && job.Stored is not null;

        ReadOnlySpan<double> givenFactors = job.Options.PenaltyFactors.Span;
        double[] means = moments.Means;
        double[] deviations = moments.Deviations;
        int interceptColumns = HasIntercept ? 1 : 0;
        bool hasRidge = job.Options.L1Ratio < 1;
        var terms = BufferPool.Zeros<ColumnTerm>(means.Length + interceptColumns);
        double[] l1 = BufferPool.Zeros<double>(terms.Length);
        double[] ridge = hasRidge ? BufferPool.Zeros<double>(terms.Length) : [];

        int used = 0;
        for (int j = 0; j < means.Length; j++)
        {
            double centre = IsCentred ? means[j] : 0;
            double size = IsCentred ? deviations[j] : double.Hypot(deviations[j], means[j]);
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
        l1 = Trim(l1, columns);
        ridge = Trim(ridge, columns);
        if (job.Options.HasGroups)
            Groups = ColumnGroups.Form(job.Options.Groups.Span, terms, l1, ridge).Repeat(job.Outputs);

        // With many classes, each list over the coefficients takes as long to make as a product does.
        Interruption.CountEntries((long)Features * job.Outputs);
        L1Factors = Vectors.Repeat(l1, job.Outputs);
        RidgeFactors = Vectors.Repeat(ridge, job.Outputs);
        View = new OperatorView(job.Matrix, terms);
        Operator = job.Outputs == 1 ? View : new StackedOperator(View, job.Outputs);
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

    /// <summary>The view, once for each class. The solver's point and the factors follow its columns.</summary>
    public ILinearOperator Operator { get; }

    public bool HasIntercept { get; }

    /// <summary>Whether a constant is free, either through the intercept or because the loss ignores it.</summary>
    public bool IsCentred { get; }

    /// <summary>Columns that were scaled on the clean rows, or by an estimate, can be larger than 1.</summary>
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

    /// <summary>The place of a class's intercept in the solver's point.</summary>
    public int InterceptOf(int output) => output * View.Columns + Features;

    /// <summary>The model, in the data's units, at a point in the solver's.</summary>
    [MethodImpl(Simd.Hot)]
    public SparseModel ToModel(ReadOnlySpan<double> point, Response response)
    {
        using var support = Scratch.ForIndices(point.Length);
        int nonzeros = Vectors.ListNonzeros(point, support.Indices);
        int count = WithoutIntercepts(point, nonzeros);

        ReadOnlySpan<ColumnTerm> terms = View.Terms;
        var bounds = new Bounds(Job.Options);
        double[] intercepts = CentredIntercepts(point, response);
        int[] indices = new int[count];
        double[] values = new double[count];
        int at = 0;
        foreach (int place in support.Indices[..nonzeros])
        {
            (int output, int k) = Math.DivRem(place, terms.Length);
            if (k == Features)
                continue;

            int column = terms[k].Source;
            indices[at] = output * Job.Matrix.Columns + column;
            values[at] = point[place] * terms[k].Scale * response.Unit;
            if (bounds.ArePresent)
                values[at] = Settle(values[at], bounds.Lower(column), bounds.Upper(column));
            intercepts[output] -= values[at] * terms[k].Centre;
            at++;
        }

        return SparseModel.Of(Job, intercepts, indices, values);
    }

    /// <summary>How many of a point's nonzeros are coefficients.</summary>
    public int WithoutIntercepts(ReadOnlySpan<double> point, int nonzeros)
    {
        for (int output = 0; output < Job.Outputs && HasIntercept; output++)
            nonzeros -= point[InterceptOf(output)] != 0 ? 1 : 0;
        return nonzeros;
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

    /// <summary>The predictions where every feature is at its centre.</summary>
    private double[] CentredIntercepts(ReadOnlySpan<double> point, Response response)
    {
        double[] intercepts = new double[Job.Outputs];
        for (int output = 0; output < intercepts.Length && HasIntercept; output++)
            intercepts[output] = response.Centre + response.Unit * point[InterceptOf(output)];
        return intercepts;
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
