using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace L1Native.Bench.Studies;

/// <summary>Each operator's products beside the time that memory needs to deliver their bytes, on data far larger than the caches.</summary>
public static class Bandwidth
{
    public static void Print(bool quick)
    {
        int scale = quick ? 1 : 8;
        var random = new Synthetic(1);
        double[] block = random.Gaussian(8_000_000 * scale);
        var table = new Table(
            "Operator | MB | Memory, GB/s | A x, ms | Share of bandwidth | A'y, ms | Share of bandwidth"
        );

        void Measure(string name, ILinearOperator a, double matrixBytes)
        {
            double[] x = random.Gaussian(a.Columns),
                y = random.Gaussian(a.Rows),
                image = new double[a.Rows],
                gradient = new double[a.Columns];
            double[] times = Timing.Fastest(
                quick ? 2 : 8,
                0,
                () => a.Apply(x, image),
                () => a.ApplyAdjoint(y, gradient),
                () => Read(block, 1),
                () => Read(block, 4),
                () => Read(block, 8)
            );
            double bytes = matrixBytes + 8.0 * (a.Rows + a.Columns),
                rate = 8.0 * block.Length / times[2..].Min();
            table.Row(
                name,
                bytes / 1e6,
                rate / 1e9,
                1e3 * times[0],
                $"{bytes / rate / times[0]:0%}",
                1e3 * times[1],
                $"{bytes / rate / times[1]:0%}"
            );
        }

        int columns = block.Length / 4000;
        Measure(
            $"dense 4,000 x {columns:N0}",
            new DenseOperator(block, 4000, columns, StorageOrder.ColumnMajor),
            8.0 * block.Length
        );
        Measure(
            "the same in floats",
            new DenseOperator(Array.ConvertAll(block, value => (float)value), 4000, columns, StorageOrder.ColumnMajor),
            4.0 * block.Length
        );
        foreach (int rows in (int[])[20_000, 2_000_000])
        {
            SparseOperator sparse = random.Sparse(rows, 50_000 * scale, 50);
            Measure(
                $"sparse {rows:N0} x {sparse.Columns:N0}, 50 a column",
                sparse,
                12.0 * sparse.StoredEntries + 4.0 * sparse.Columns
            );
        }

        ILinearOperator dct = Problem.Generate((1 << 20) * scale, 0, 0, seed: 1).Operator;
        Measure($"DCT {dct.Rows:N0} x {dct.Columns:N0}", dct, 0);
        Console.WriteLine($"\nProducts used {Environment.ProcessorCount} thread(s), and the memory test one.");
    }

    /// <summary>Reads a block as several streams at once: a core can often fetch more that way than from one.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static long Read(double[] block, int streams)
    {
        ReadOnlySpan<Vector<long>> vectors = MemoryMarshal.Cast<double, Vector<long>>(block);
        (int length, Vector<long> sum) = (vectors.Length / streams, default);
        for (int i = 0; i + 4 <= length; i += 4)
        {
            for (int stream = 0; stream < streams; stream++)
            {
                ReadOnlySpan<Vector<long>> four = vectors.Slice(stream * length + i, 4);
                sum += (four[0] + four[1]) + (four[2] + four[3]);
            }
        }

        return Vector.Sum(sum);
    }
}
