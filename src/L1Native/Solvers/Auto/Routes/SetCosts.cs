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
    public const int DenseSweeps = 20;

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

    /// <summary>A sample of more than this share saves too little to repay the further steps.</summary>
    private const double LargestSample = 0.25;

    /// <summary>From this many entries on, a set's products outweigh the rest of a step.</summary>
    private const double LargeEntries = 1e6;

    /// <summary>Whether the model is solved in cycles, each of which needs the move's image.</summary>
    public bool IsCoupled { get; init; }

    /// <summary>How many classes take turns in a cycle.</summary>
    public int Classes { get; init; }

    /// <summary>
    /// Whether the weights change from one model to the next, as they do unless the loss is quadratic.
    /// </summary>
    public bool WeightsChange { get; init; }

    /// <summary>Whether a Gram matrix may be built from a <see cref="RowSample"/>.</summary>
    public bool MaySample { get; init; }

    public double UsualSweeps => IsSparse ? SparseSweeps : DenseSweeps;

    /// <summary>
    /// Whether a Gram matrix repays later models too. A sparse one costs about as much to extend as to build. A stale
    /// one makes each step gain less, which on a large set costs as much as it saves.
    /// </summary>
    public bool GramOutlivesModels => !IsSparse && !(WeightsChange && Entries >= LargeEntries);

    /// <summary>
    /// The share of the rows for a Gram matrix. A sample that costs less than a pass would save little more.
    /// </summary>
    public double SampleShare
    {
        get
        {
            double share = Math.Max(Pass / (DensePair * Pairs), SampleRowsPerColumn * Columns / Rows);
            return MaySample && !IsSparse && !IsCoupled && share <= LargestSample ? share : 1;
        }
    }

    /// <summary>One sweep of coordinate descent.</summary>
    public double Sweep => OfCopies + SweepPerColumn * Columns + SweepPerRow * Rows;

    /// <summary>How many Newton steps on a Gram matrix cost as much as a new one.</summary>
    public double StepsPerBuild => Build / (ExactPerCompact * Sweep + Columns * Columns);

    private double OfCopies => Entries * (IsSparse ? SparsePerDense : 1) / 2;

    /// <summary>One product each way with the columns themselves.</summary>
    private double Pass => ExactPerCompact * OfCopies;

    /// <summary>The pairs of entries that share a row.</summary>
    private double Pairs => Entries * Entries / Rows / 2;

    /// <summary>A new Gram matrix and its factor.</summary>
    private double Build
    {
        get
        {
            double gathering = IsSparse ? SparsePerDense * Pairs + ExactPerCompact * Pass : DensePair * Pairs + Pass;
            return SampleShare * gathering + Math.Pow(Columns, 3) / FactorisationDivisor;
        }
    }

    /// <summary>A solve in Gram form, where the known columns have their entries and their factor already.</summary>
    public double Gram(int knownColumns)
    {
        double knownShare = GramOutlivesModels ? knownColumns / Math.Max(1, Columns) : 0;
        double cold = Build + DenseSweeps * Columns * Columns;
        double cycles = IsCoupled ? Math.Min(DenseSweeps, CyclesPerClass * Classes) : 0;
        return cold * (1 - knownShare * knownShare) + cycles * Pass;
    }
}
