namespace L1Native;

/// <summary>
/// What one class's model costs to solve in each <see cref="Form"/>, in multiply-adds of a dense product.
/// </summary>
/// <param name="Columns">The columns in the set.</param>
/// <param name="Entries">Their stored entries.</param>
/// <param name="Rows">The rows of the matrix.</param>
/// <param name="IsSparse">Whether the entries are reached through indices.</param>
internal readonly record struct SetCosts(double Columns, double Entries, double Rows, bool IsSparse)
{
    /// <summary>The sweeps that a model on dense columns usually takes.</summary>
    private const int DenseSweeps = 20;

    /// <summary>Sparse columns overlap little, and so need fewer.</summary>
    private const int SparseSweeps = 3;

    /// <summary>Gram matrices leave to the cycles only the coupling, which grows with the classes.</summary>
    private const int CyclesPerClass = 5;

    /// <summary>An entry that is reached through an index costs this many dense ones.</summary>
    private const double SparsePerDense = 5;

    /// <summary>Products with the columns themselves cost this many times those with their compact copies.</summary>
    private const double ExactPerCompact = 3;

    // A sweep has scalar work for each column, and its subspace step has work for each row.
    private const double SweepPerColumn = 100;
    private const double SweepPerRow = 10;

    /// <summary>A term of a dense Gram entry, which is blocked to fit the registers.</summary>
    private const double DensePair = 0.1;

    /// <summary>A blocked factorisation costs the cube of its order over this.</summary>
    private const double FactorisationDivisor = 100;

    /// <summary>With this many rows for each column, a sample's curvature is good to about a tenth.</summary>
    private const double SampleRowsPerColumn = 80;

    /// <summary>
    /// Each entry of a whole Gram matrix is mirrored, and takes fresh memory there and in the factor.
    /// </summary>
    private const double PerWholeEntry = 20;

    /// <summary>Products of 16-bit integers are this many times as fast.</summary>
    private const double RoundedSpeedup = 3;

    // A sparse Gram matrix visits each entry's row, adds its pairs, scans the sums and packs those that are not 0.
    private const double PerVisit = 40;
    private const double PerSparsePair = 4;
    private const double PerScannedSum = 1;
    private const double PerPackedSum = 15;

    /// <summary>Threads share the rest of a build, but no sweep over sparse columns.</summary>
    private const double SerialShareOfBuild = 0.15;

    /// <summary>Following a move costs this much for each entry of a sparse Gram matrix.</summary>
    private const double PerFollowedEntry = 1.5;

    /// <summary>
    /// Sweeps on a Gram matrix move only the coordinates that need it, and so read it this many times for each of
    /// descent's. A sparse one has no factor to end them, and so has a floor.
    /// </summary>
    private const double ReadingsPerSweep = 0.3;
    private const double LeastSparseReadings = 8;

    /// <summary>From this many entries on, a set's products outweigh the rest of a step.</summary>
    private const double LargeEntries = 1e6;

    /// <summary>A single fit whose weights change must build a rounded matrix about this often.</summary>
    private const double BuildsPerFit = 2.5;

    // On a path, a Gram matrix serves about this many lambdas before most of it is new, or before its weights are.
    private const double LambdasPerBuild = 15;
    private const double LambdasPerWeights = 5;

    /// <summary>A set that keeps growing adds about this share of a Gram matrix at each lambda.</summary>
    private const double NewSharePerLambda = 0.3;

    /// <summary>Whether the columns are a few of many products, so that a path finds more at every lambda.</summary>
    public bool AreAmongMany { get; init; }

    /// <summary>Whether the model is solved in cycles, each of which needs the move's image.</summary>
    public bool IsCoupled { get; init; }

    /// <summary>How many classes take turns in a cycle.</summary>
    public int Classes { get; init; }

    /// <summary>
    /// Whether the weights change from one model to the next, as they do unless the loss is quadratic.
    /// </summary>
    public bool WeightsChange { get; init; }

    /// <summary>Whether more penalties are to come.</summary>
    public bool IsPath { get; init; }

    /// <summary>The machine's memory, in bytes.</summary>
    public double Memory { get; init; }

    public double Threads { get; init; } = 1;

    /// <summary>Whether descent can have its copies of the columns.</summary>
    public bool CanCopy { get; init; }

    /// <summary>Whether a Gram matrix may be built from a <see cref="RowSample"/>.</summary>
    public bool MaySample { get; init; }

    /// <summary>Whether it may be built or kept in less than double precision.</summary>
    public bool MayRound { get; init; }

    /// <summary>The columns that have their entries in a Gram matrix already.</summary>
    public int KnownColumns { get; init; }

    /// <summary>The share of all pairs of sparse columns that share a row, if it has been measured.</summary>
    public double? GramDensity { get; init; }

    /// <inheritdoc cref="SweepRate.Expected"/>
    public double MeasuredSweeps { get; init; }

    /// <summary>
    /// Until descent has been measured, a large path whose weights or set will change expects the best of it.
    /// </summary>
    public double ExpectedSweeps =>
        MeasuredSweeps > 0 ? MeasuredSweeps
        : IsSparse || (IsPath && (WeightsChange || KeepsGrowing) && Entries >= LargeEntries) ? SparseSweeps
        : DenseSweeps;

    /// <summary>Until it is measured, this grows with the pairs of entries, up to half of a whole matrix.</summary>
    public double SparseGramEntries => Columns * Columns * (GramDensity ?? Pairs / (2 * Pairs + Columns * Columns));

    /// <summary>The share of the rows in a sample. One that costs less than a pass would save little more.</summary>
    public double SampleShare => Math.Max(Pass / (DensePair * Pairs), SampleRowsPerColumn * Columns / Rows);

    /// <summary>One sweep of coordinate descent.</summary>
    public double Sweep => OfCopies + SweepPerColumn * Columns + SweepPerRow * Rows;

    /// <summary>How many Newton steps on a Gram matrix cost as much as a new one.</summary>
    public double StepsPerBuild(Form form) => Build(form) / (ExactPerCompact * Sweep + Columns * Columns);

    private bool KeepsGrowing => IsPath && AreAmongMany && !IsSparse;

    private double OfCopies => Entries * (IsSparse ? SparsePerDense : 1) / 2;

    /// <summary>One product each way with the columns themselves.</summary>
    private double Pass => ExactPerCompact * OfCopies;

    /// <summary>The pairs of entries that share a row.</summary>
    private double Pairs => Entries * Entries / Rows / 2;

    /// <summary>A solve in a Gram form.</summary>
    public double Gram(Form form)
    {
        double shareOfTime = IsSparse ? SerialShareOfBuild + (1 - SerialShareOfBuild) / Threads : 1;
        double ofBuild = BuildsPerSolve(form) * Build(form) * shareOfTime;

        // However few dense columns are new, all are read again. Further models read them too, and not their copies.
        if (IsPath && !IsSparse)
            ofBuild = WeightsChange ? ofBuild + 4 * Pass : Math.Max(ofBuild, 2 * Pass);

        double readings = ReadingsPerSweep * ExpectedSweeps;
        double ofSweeps =
            form == Form.SparseGram
                ? Math.Max(readings, LeastSparseReadings)
                    * (PerFollowedEntry * SparseGramEntries + SweepPerColumn * Columns)
                : Math.Min(readings, DenseSweeps) * Columns * Columns;
        double cycles = IsCoupled ? Math.Min(DenseSweeps, CyclesPerClass * Classes) : 0;
        return ofBuild + ofSweeps + cycles * Pass;
    }

    /// <summary>How many whole matrices one solve must pay for.</summary>
    private double BuildsPerSolve(Form form)
    {
        double newShare = 1 - Math.Pow(KnownColumns / Math.Max(1, Columns), 2);

        if (IsCoupled)
            return newShare;
        if (KeepsGrowing)
            return KnownColumns > 0 ? Math.Min(newShare, NewSharePerLambda) : NewSharePerLambda;
        if (IsPath)
            return Math.Min(newShare, 1 / (WeightsChange ? LambdasPerWeights : LambdasPerBuild));
        return form == Form.RoundedGram && WeightsChange && KnownColumns == 0 ? BuildsPerFit : newShare;
    }

    /// <summary>A new Gram matrix, with its factor if it is stored whole.</summary>
    private double Build(Form form)
    {
        if (form == Form.SparseGram)
        {
            double ofSums = PerScannedSum * Columns * Columns + PerPackedSum * SparseGramEntries;
            return PerVisit * (Entries + Rows) + PerSparsePair * Pairs + ofSums;
        }

        double gathering = form switch
        {
            Form.SampledGram => SampleShare * (DensePair * Pairs + Pass),
            Form.RoundedGram => DensePair * Pairs / RoundedSpeedup + Pass,
            _ => IsSparse ? SparsePerDense * Pairs + ExactPerCompact * Pass : DensePair * Pairs + Pass,
        };
        return gathering + PerWholeEntry * Columns * Columns + Math.Pow(Columns, 3) / FactorisationDivisor;
    }
}
