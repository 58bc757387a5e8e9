namespace L1Native.Bench.Scaling;

/// <summary>
/// Fits problems that strain one machine's memory. Each method returns whether the answers are right and the memory
/// stays within its limit.
/// </summary>
internal sealed class LargeFits(string tool, string folder, Effort effort)
{
    private const double LambdaRatio = 0.1;
    private const double KktLimit = 1e-4;

    // The private memory that a fit may use, as a multiple of the matrix. A dense file is mapped, and a sparse one
    // loaded.
    private const double DenseMemoryLimit = 0.1;
    private const double SparseMemoryLimit = 2;

    private const double QuickDenseBytes = 1.6e9;

    /// <summary>Just past the 2^31 entries that one .NET array can hold.</summary>
    private const double LeastDenseBytes = 1.05 * sizeof(float) * (1L << 31);

    /// <summary>A file this many times the size of the memory cannot stay in the page cache.</summary>
    private const double BeyondMemory = 1.1;

    /// <summary>The share of the disk's free space that the file may take.</summary>
    private const double UsableDisk = 0.9;

    /// <summary>The dense matrix's rows are rounded to a multiple of this, to read well in the table.</summary>
    private const int RowStep = 1000;

    private const int SparseEntriesPerColumn = 100;
    private const int SparseColumnsPerNonzero = 200;

    private static readonly string[] SparseLosses = ["squared", "logistic"];

    private readonly Table table = new(
        "Problem | Matrix | Nonzeros | Time | Of which solving | Passes | Read from disk | Private memory | Limit"
            + " | KKT error"
    );

    public bool FitDense(string order)
    {
        int columns = effort.Pick(quick: 10_000, full: 50_000);
        int rows = RowStep * (int)Math.Round(ChooseDenseBytes() / sizeof(float) / columns / RowStep);
        double matrixBytes = (double)sizeof(float) * rows * columns;

        var problem = ProblemFiles.WriteDense(folder, rows, columns, nonzeros: 200, order, "squared");
        return Fit($"dense {rows:N0} x {columns:N0}, {order} order", problem, matrixBytes, DenseMemoryLimit);
    }

    public bool FitSparse()
    {
        int side = effort.Pick(quick: 200_000, full: 1_000_000);
        double entries = (double)side * SparseEntriesPerColumn;
        double matrixBytes = (sizeof(double) + sizeof(int)) * entries + sizeof(int) * (side + 1);

        bool passed = true;
        foreach (string loss in SparseLosses)
        {
            int nonzeros = side / SparseColumnsPerNonzero;
            var problem = ProblemFiles.WriteSparse(folder, side, SparseEntriesPerColumn, nonzeros, loss);
            passed &= Fit($"sparse {side:N0} x {side:N0}", problem, matrixBytes, SparseMemoryLimit);
        }

        return passed;
    }

    /// <summary>Larger than memory if the disk has room, and else only larger than an array.</summary>
    private double ChooseDenseBytes()
    {
        double room = UsableDisk * new DriveInfo(folder).AvailableFreeSpace;
        double beyondMemory = BeyondMemory * Linux.MemoryBytes();
        double fullBytes = beyondMemory < room ? Math.Max(LeastDenseBytes, beyondMemory) : LeastDenseBytes;

        double bytes = effort.Pick(quick: QuickDenseBytes, full: fullBytes);
        if (bytes > room)
        {
            throw new BenchmarkException(
                $"The dense problem needs {bytes / Units.Gigabyte:F0} GB in {folder}. Give another with --folder."
            );
        }

        return bytes;
    }

    private bool Fit(string name, ProblemFiles problem, double matrixBytes, double memoryLimit)
    {
        Linux.Evict(problem.Features);
        var run = ProcessRun.Of([tool, "fit", .. problem.Arguments, "--lambda-ratio", $"{LambdaRatio}", "--json"]);
        double kktError = problem.KktError(run.Output);

        double limitBytes = memoryLimit * matrixBytes;
        table.Row(
            $"{name}, {problem.Loss}",
            $"{matrixBytes / Units.Gigabyte:F1} GB",
            (int)run.Json["nonzeros"]!,
            $"{run.WallSeconds:F1} s",
            $"{run.SolveSeconds:F1} s",
            (long)run.Json["work"]!["passes"]!,
            $"{run.DiskBytes / Units.Gigabyte:F1} GB",
            $"{run.PrivateBytes / Units.Gigabyte:F2} GB",
            $"{limitBytes / Units.Gigabyte:F2} GB",
            $"{kktError:0e-00}"
        );
        return kktError < KktLimit && run.PrivateBytes < limitBytes;
    }
}
