namespace L1Native;

/// <summary>
/// The checked inputs of one fit, with its clock and its count of work. A fold is the same job under other weights.
/// The matrix, targets and weights are this rank's own, while <see cref="Shape"/> and <see cref="Statistics"/> speak
/// for the rows of all ranks.
/// </summary>
internal sealed class FitJob
{
    /// <summary>A row's loss and derivatives cost about as much as reading this many entries.</summary>
    private const double EntriesPerRow = 10;

    private double reported;

    private FitJob(
        ILinearOperator matrix,
        DataShape shape,
        Family family,
        double[] weights,
        FitOptions options,
        Deadline deadline
    )
    {
        Matrix = matrix;
        Shape = shape;
        Family = family;
        Options = options;
        Deadline = deadline;
        Ranks = new Ranks(options.Reducer);
        Weights = weights;
        Statistics = new RowStatistics(Weights, Ranks);
    }

    public ILinearOperator Matrix { get; }

    /// <summary>Null if the matrix is known only by its products.</summary>
    public MatrixOperator? Stored => Matrix as MatrixOperator;

    public DataShape Shape { get; }

    public Family Family { get; }

    /// <inheritdoc cref="Family.Targets"/>
    public double[] Targets => Family.Targets;

    /// <summary>They sum to 1 over all ranks.</summary>
    public double[] Weights { get; }

    public FitOptions Options { get; }

    public Deadline Deadline { get; }

    public RowStatistics Statistics { get; }

    public WorkCounter Work { get; private set; } = new();

    /// <summary>For code that is about the ranks themselves. Sums over rows go through Statistics.</summary>
    public Ranks Ranks { get; }

    /// <summary>Whether this is one fold of a cross-validation.</summary>
    public bool IsFold { get; private init; }

    /// <summary>Under a bounded loss, the rows that set the columns' scales and the start. Folds share them.</summary>
    public CleanRows? CleanRows { get; set; }

    /// <summary>A copy of the matrix for screening, where many lambdas repay one. Folds share it.</summary>
    public RoundedColumns? Rounded { get; set; }

    /// <inheritdoc cref="Family.Outputs"/>
    public int Outputs => Family.Outputs;

    /// <summary>What a gradient costs, in entries read.</summary>
    public double EntriesPerPass => Outputs * (Shape.StoredEntries + EntriesPerRow * Shape.TotalRows);

    /// <summary>Whether other ranks hold some of the rows.</summary>
    public bool IsSharded => Ranks.AreMany;

    private int[]? GivenColumns { get; init; }

    public static FitJob Create(ILinearOperator matrix, ReadOnlySpan<double> target, FitOptions options)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        using var scope = new ComputeScope(options.Threads);

        // A list that can change is copied, since the models will keep it.
        if (options.FeatureNames is ICollection<string> names)
            options = options with { FeatureNames = [.. names] };

        var ranks = new Ranks(options.Reducer);
        var deadline = new Deadline(options, ranks);
        if (ranks.AreMany)
            matrix = Agreement.OnShard(matrix, options, ranks);

        double[] targets = target.ToArray();
        ranks.Check(() => Validate(matrix, targets, options));
        DataShape shape = DataShape.Of(matrix, options, ranks);
        Require.That(shape.TotalRows > 0, "There is nothing to fit: the data has no rows.");

        double[] weights = RowWeights.Given(options, matrix.Rows);
        RowWeights.ClearUnweighted(targets, weights);
        double[] shares = RowWeights.Normalise(weights, ranks);
        return new FitJob(matrix, shape, Family.Of(matrix, targets, weights, options), shares, options, deadline);
    }

    /// <summary>The same rows, clock and count of work, under other options and perhaps with other columns.</summary>
    public FitJob With(FitOptions options, MatrixOperator? matrix = null) =>
        new(
            matrix ?? Matrix,
            matrix is null ? Shape : DataShape.Of(matrix, options, Ranks) with { Columns = Shape.Columns },
            Family,
            Weights,
            options,
            Deadline
        )
        {
            Work = Work,
            IsFold = IsFold,
            GivenColumns = GivenColumns,
        };

    /// <summary>The same on a matrix of some of the caller's columns. Its shape stays the caller's.</summary>
    public FitJob OnColumns(int[] columns, FitOptions options, MatrixOperator matrix) =>
        new(matrix, Shape, Family, Weights, options, Deadline)
        {
            Work = Work,
            IsFold = IsFold,
            GivenColumns = columns,
        };

    /// <summary>The caller's number for one of the matrix's columns.</summary>
    public int GivenColumn(int column) => GivenColumns?[column] ?? column;

    /// <summary>The same job under a fold's weights. It counts its own work, and reports no iterations.</summary>
    public FitJob ForFold(ReadOnlySpan<double> weights) => AsFold(RowWeights.Normalise(weights, Ranks), CleanRows);

    /// <summary>
    /// The same job on the rows that are marked with 1, or on all of them if none of those has weight. Its work counts
    /// here.
    /// </summary>
    public FitJob On(double[] marks)
    {
        double[] weights = new double[marks.Length];
        Vectors.Multiply(marks, Weights, weights);
        FitJob part = AsFold(
            Statistics.Total(weights) > 0 ? RowWeights.Normalise(weights, Ranks) : Weights,
            cleanRows: null
        );
        part.Work = Work;
        return part;
    }

    /// <summary>
    /// A job of its own on the rows that these weights leave, which has learnt nothing from the others. It shares the
    /// clock. A fold counts its own work.
    /// </summary>
    public FitJob ForPart(ReadOnlySpan<double> weights, FitOptions options, bool isFold)
    {
        DataShape shape = Shape with { WeightedRows = Ranks.Sum(Vectors.CountNonzeros(weights)) };
        return new(Matrix, shape, Family, RowWeights.Normalise(weights, Ranks), options, Deadline)
        {
            IsFold = isFold,
            Rounded = Rounded,
            Work = isFold ? new WorkCounter() : Work,
        };
    }

    /// <summary>The same clock and count of work, on a copy of some rows and columns with the given options.</summary>
    public FitJob Extract(List<int> rows, int[] columns, FitOptions options)
    {
        ILinearOperator part = new SelectionOperator(Matrix.Rows, [.. rows]).Times(Matrix.Restricted(columns));
        MatrixOperator matrix = Shape.IsSparse ? SparseOperator.CopyOf(part) : DenseOperator.CopyOf(part);
        options = options with
        {
            Weights = RowLists.Pick(Options.Weights, rows),
            Offsets = RowLists.Pick(Options.Offsets, rows),
            Events = RowLists.Pick(Options.Events, rows),
            Entries = RowLists.Pick(Options.Entries, rows),
            Strata = RowLists.Pick(Options.Strata, rows),
        };
        double[] weights = RowWeights.Given(options, rows.Count);
        var family = Family.OfEncoded(RowLists.Pick<double>(Targets, rows), weights, columns.Length, options);
        return new(
            matrix,
            DataShape.Of(matrix, options, Ranks),
            family,
            RowWeights.Normalise(weights, Ranks),
            options,
            Deadline
        )
        {
            Work = Work,
        };
    }

    /// <summary>The same job, with all that it has learnt of its rows, under another l1 ratio.</summary>
    public FitJob WithL1Ratio(double ratio)
    {
        FitJob job = With(Options with { L1Ratio = ratio });
        job.CleanRows = CleanRows;
        job.Rounded = Rounded;
        return job;
    }

    /// <summary>A fold whose rows are compressed already. It has no weights, and so no statistics.</summary>
    public FitJob ForCompressedFold() => AsFold([], CleanRows);

    /// <summary>Tells the user that a share of the work is done. Only the end of the call reports all of it.</summary>
    public void ReportProgress(double share)
    {
        if (share <= reported || share >= 1)
            return;

        reported = share;
        Options.OnProgress?.Invoke(share);
    }

    public void ReportEnd(SolveStatus status)
    {
        if (status is not (SolveStatus.Cancelled or SolveStatus.TimeLimit))
            Options.OnProgress?.Invoke(1);
    }

    public MemoryLease Lease() => ColumnSubset.MatrixOf(Matrix)?.Store.Lease() ?? default;

    /// <summary>
    /// Sets the threads, the back end and the deadline for the kernels of this call. A caller's own operator is never
    /// interrupted, since it could not be resumed.
    /// </summary>
    public ComputeScope EnterScope() =>
        new(new ComputeScope.Settings(Options.Threads, Options.Backend, Stored is null ? null : Deadline));

    /// <summary>Runs checks on this rank's rows. If they fail on any rank, they fail on all.</summary>
    public void CheckRows(Action checks) => Ranks.Check(checks);

    /// <summary>A loss on this job's rows, whose sums cover all ranks.</summary>
    public RowLosses LossesOf(Loss loss, double[] targets, double[] weights, double[]? offsets = null) =>
        new SeparableLosses(loss, targets, weights, offsets, new RowSpace(Ranks));

    public double[] WeightsOver(double divisor)
    {
        double[] weights = BufferPool.Zeros<double>(Weights.Length);
        Vectors.Scale(1 / divisor, Weights, weights);
        return weights;
    }

    /// <summary>All of a view's columns, for products and Gram matrices that cover all ranks.</summary>
    public ColumnSubset AllColumnsOf(OperatorView view)
    {
        var subset = new ColumnSubset(view, new RowSpace(Ranks), Work, view.Columns);
        subset.Select(Identity.Order(view.Columns));
        return subset;
    }

    /// <summary>A few of a view's columns, held so that products with them never read the rest.</summary>
    public ColumnSubset FewColumnsOf(OperatorView view, int[] columns)
    {
        var subset = new WorkingColumns(view, new RowSpace(Ranks), Work);
        subset.Add(columns);
        return subset;
    }

    private FitJob AsFold(double[] weights, CleanRows? cleanRows) =>
        new(Matrix, Shape, Family, weights, Options with { OnIteration = null }, Deadline)
        {
            IsFold = true,
            CleanRows = cleanRows,
            Rounded = Rounded,
            GivenColumns = GivenColumns,
        };

    private static void Validate(ILinearOperator matrix, double[] targets, FitOptions options)
    {
        options.Validate(matrix.Rows, matrix.Columns);
        if (matrix is not MatrixOperator)
            MatrixFree.Validate(options);
        Require.Length(targets.Length, matrix.Rows, "The target");
        Require.Finite(targets, "The target");
    }
}
