using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace L1Native.Bench.Studies;

/// <summary>
/// Each operator's products beside the time that memory needs to deliver their bytes, on data far larger than the
/// caches.
/// </summary>
public sealed class Bandwidth
{
    private const int DenseRows = 4000;
    private const int SparseEntriesPerColumn = 50;

    /// <summary>The memory test reads this many vectors a step, so that its loop costs little beside them.</summary>
    private const int Unrolling = 4;

    /// <summary>A vector of the first length fits in the cache, and one of the second outgrows it.</summary>
    private static readonly int[] SparseRows = [20_000, 2_000_000];

    private readonly Synthetic random = new(seed: 1);
    private readonly Effort effort;
    private readonly Table table;

    /// <summary>The dense matrix's entries, which the memory test reads too.</summary>
    private readonly double[] block;

    private Bandwidth(Effort effort)
    {
        this.effort = effort;
        block = random.Gaussian(effort.Pick(quick: 8_000_000, full: 64_000_000));
        table = Table.Saved(
            "bandwidth",
            effort,
            "Operator | MB | Memory, GB/s | A x, ms | A x, % of bandwidth | A'y, ms | A'y, % of bandwidth"
        );
    }

    public static void Print(Effort effort)
    {
        var study = new Bandwidth(effort);
        study.MeasureDense();
        study.MeasureSparse();
        study.MeasureDct();
        Console.WriteLine($"\nProducts used {Environment.ProcessorCount} thread(s), and the memory test one.");
    }

    private void MeasureDense()
    {
        int columns = block.Length / DenseRows;
        var doubles = new DenseOperator(block, DenseRows, columns, StorageOrder.ColumnMajor);
        Measure($"dense {DenseRows:N0} x {columns:N0}", doubles, sizeof(double) * block.LongLength);

        float[] rounded = Array.ConvertAll(block, value => (float)value);
        var floats = new DenseOperator(rounded, DenseRows, columns, StorageOrder.ColumnMajor);
        Measure("the same in floats", floats, sizeof(float) * block.LongLength);
    }

    private void MeasureSparse()
    {
        int columns = effort.Pick(quick: 50_000, full: 400_000);
        foreach (int rows in SparseRows)
        {
            SparseOperator sparse = random.Sparse(rows, columns, SparseEntriesPerColumn);
            long bytes = (sizeof(double) + sizeof(int)) * sparse.StoredEntries + sizeof(int) * columns;
            Measure($"sparse {rows:N0} x {columns:N0}, {SparseEntriesPerColumn} a column", sparse, bytes);
        }
    }

    private void MeasureDct()
    {
        ILinearOperator dct = Workloads.EighthOfDct(effort.Pick(quick: 1 << 20, full: 1 << 23));
        Measure($"DCT {dct.Rows:N0} x {dct.Columns:N0}", dct, matrixBytes: 0);
    }

    private void Measure(string name, ILinearOperator a, double matrixBytes)
    {
        double[] x = random.Gaussian(a.Columns);
        double[] y = random.Gaussian(a.Rows);
        double[] image = new double[a.Rows];
        double[] gradient = new double[a.Columns];
        double[] times = Timing.FastestOfEach(
            rounds: effort.Pick(quick: 2, full: 8),
            budget: 0,
            () => a.Apply(x, image),
            () => a.ApplyAdjoint(y, gradient),
            () => Read(block, streams: 1),
            () => Read(block, streams: 4),
            () => Read(block, streams: 8)
        );
        double forward = times[0];
        double adjoint = times[1];
        double bytesPerSecond = sizeof(double) * block.LongLength / times[2..].Min();

        double bytes = matrixBytes + sizeof(double) * (a.Rows + a.Columns);
        double leastSeconds = bytes / bytesPerSecond;
        table.Row(
            name,
            bytes / Units.Megabyte,
            bytesPerSecond / Units.Gigabyte,
            Units.Milliseconds(forward),
            new Percent(leastSeconds / forward),
            Units.Milliseconds(adjoint),
            new Percent(leastSeconds / adjoint)
        );
    }

    /// <summary>Reads a block as several streams at once: a core can often fetch more that way than from one.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static long Read(double[] block, int streams)
    {
        ReadOnlySpan<Vector<long>> vectors = MemoryMarshal.Cast<double, Vector<long>>(block);
        int length = vectors.Length / streams;
        Vector<long> sum = default;
        for (int i = 0; i + Unrolling <= length; i += Unrolling)
        {
            for (int stream = 0; stream < streams; stream++)
            {
                ReadOnlySpan<Vector<long>> four = vectors.Slice(stream * length + i, Unrolling);
                sum += (four[0] + four[1]) + (four[2] + four[3]);
            }
        }

        return Vector.Sum(sum);
    }
}
