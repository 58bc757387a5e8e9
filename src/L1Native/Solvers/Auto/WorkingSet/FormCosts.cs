namespace L1Native;

/// <summary>
/// What a working set's model costs to solve in each of its two forms: by descent on the rows, or on a Gram matrix.
/// Costs are in multiply-adds of a dense product.
/// </summary>
/// <param name="Columns">The columns in the set.</param>
/// <param name="Entries">Their stored entries.</param>
/// <param name="Rows">The rows of the matrix.</param>
/// <param name="IsSparse">Whether the entries are reached through indices.</param>
internal readonly record struct FormCosts(double Columns, double Entries, double Rows, bool IsSparse)
{
    /// <summary>
    /// How far the weights may drift before descent copies its columns again. A model is solved only to about a tenth,
    /// so less drift than this hardly slows the steps.
    /// </summary>
    public const double AllowedCopyDrift = 0.05;

    // A pass reads each entry once or twice, sparse ones at a third of the speed, and has scalar work for each column.
    private const double DensePassPerEntry = 1.5;
    private const double SparsePassPerEntry = 5;
    private const double PassPerColumn = 60;

    // A sweep reads compact copies, and its step in a subspace has work for each row.
    private const double DenseSweepPerEntry = 0.5;
    private const double SparseSweepPerEntry = 2.5;
    private const double SweepPerColumn = 100;
    private const double SweepPerRow = 10;
    private const double SweepOverhead = 10_000;

    // Dense Gram entries are blocked to fit the registers, while sparse ones are scattered.
    private const double DensePairsPerUnit = 10;
    private const double SparseBuildFactor = 4;

    /// <summary>A blocked factorisation costs the cube of its order over this.</summary>
    private const double FactorisationDivisor = 100;

    // The sweeps over a Gram matrix that a solve usually takes.
    private const double DenseGramSweeps = 5;
    private const double SparseGramSweeps = 20;

    /// <summary>Descent is not worth starting unless the Gram form would cost this many of its sweeps.</summary>
    private const int FewestSweeps = 20;

    /// <summary>
    /// A large sparse set converges in few sweeps, and its matrix costs about as much to extend as to build.
    /// </summary>
    private const int FewestLargeSparseSweeps = 3;

    /// <summary>From this many entries on, a set's products outweigh the rest of a step.</summary>
    private const double LargeDenseEntries = 1e6;
    private const double LargeSparseEntries = 3e4;

    // The share of the Gram form's cost that descent may spend first. Dense columns are the likelier to need a matrix.
    private const double DenseDescentShare = 0.5;
    private const double SparseDescentShare = 2;
    private const int SpareSweeps = 8;

    /// <summary>A step's work on each row: the loss, its derivatives and the line search.</summary>
    private const double StepPerRow = 30;

    /// <summary>The drift in the weights that is allowed for each step that a new matrix would cost.</summary>
    private const double DriftPerStep = 0.05;

    /// <summary>With more drift, steps on the old matrix would hardly converge.</summary>
    private const double LargestDrift = 0.3;

    /// <summary>
    /// A sample's Gram matrix should cost about this many passes, since a larger one saves few steps.
    /// </summary>
    private const double SamplePasses = 1;

    /// <summary>With this many rows for each column, a sample's curvature is good to about a tenth.</summary>
    private const double LeastSampleRowsPerColumn = 80;

    /// <summary>The share of the rows that a Gram matrix is built from.</summary>
    public double SampleShare { get; init; } = 1;

    /// <summary>
    /// Whether the row weights change from one model to the next, as they do unless the loss is quadratic.
    /// </summary>
    public bool WeightsChange { get; init; }

    /// <summary>
    /// The share that balances a Gram matrix's cost against the steps that its error adds. It may pass 1.
    /// </summary>
    public double SuggestedSample =>
        IsSparse
            ? 1
            : Math.Max(SamplePasses * Pass / (Pairs / DensePairsPerUnit), LeastSampleRowsPerColumn * Columns / Rows);

    private double Pairs => Entries * Entries / Rows / 2;

    /// <summary>One sweep of coordinate descent on the rows.</summary>
    public double Sweep =>
        Entries * (IsSparse ? SparseSweepPerEntry : DenseSweepPerEntry)
        + SweepPerColumn * Columns
        + SweepPerRow * Rows
        + SweepOverhead;

    /// <summary>One product each way with the columns themselves.</summary>
    private double Pass => Entries * (IsSparse ? SparsePassPerEntry : DensePassPerEntry) + PassPerColumn * Columns;

    /// <summary>
    /// A new Gram matrix: the pairs of entries in each row, the passes that gather them, and a factor.
    /// </summary>
    public double Build
    {
        get
        {
            double gathering = IsSparse ? SparseBuildFactor * (Pairs + Pass) : Pairs / DensePairsPerUnit + Pass;
            return SampleShare * gathering + Math.Pow(Columns, 3) / FactorisationDivisor;
        }
    }

    /// <summary>
    /// How far the weights may drift before the matrix is rebuilt. A step on a stale matrix cuts the residual by
    /// about that share, so the dearer the matrix is beside a step, the further they may.
    /// </summary>
    public double AllowedGramDrift
    {
        get
        {
            double step = Pass + StepPerRow * Rows + Columns * Columns;
            return Math.Min(LargestDrift, DriftPerStep * Build / step);
        }
    }

    /// <summary>A solve in Gram form, given how many columns already have their entries.</summary>
    public double Gram(int knownColumns)
    {
        double knownShare = knownColumns / Math.Max(1, Columns);
        double sweeps = IsSparse ? SparseGramSweeps : DenseGramSweeps;
        return Build * (1 - knownShare * knownShare) + sweeps * Columns * Columns;
    }

    /// <summary>
    /// A matrix that outlives many models repays more than one of them does. Where it makes sweeps cheaper, it is built
    /// once descent has spent as much on the same weights.
    /// </summary>
    public bool FavoursGram(int knownColumns, double descentSpent = 0)
    {
        if (IsSparse && Entries >= LargeSparseEntries)
            return Gram(knownColumns: 0) <= FewestLargeSparseSweeps * Sweep;

        // Entries that go stale make each step gain less, which on a large set costs as much as they save.
        bool stalenessCosts = WeightsChange && Entries >= LargeDenseEntries;
        bool sweepsAreCheaper = Columns * Columns < Sweep;
        return Gram(stalenessCosts ? 0 : knownColumns) <= FewestSweeps * Sweep + (sweepsAreCheaper ? descentSpent : 0);
    }

    /// <summary>The sweeps that descent may take before the Gram form would have been the better choice.</summary>
    public double DescentAllowance() =>
        Gram(knownColumns: 0) / Sweep * (IsSparse ? SparseDescentShare : DenseDescentShare) + SpareSweeps;
}
