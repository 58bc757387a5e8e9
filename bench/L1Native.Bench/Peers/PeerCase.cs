using System.Runtime.InteropServices;

namespace L1Native.Bench.Peers;

/// <summary>A problem as bench/peers/cases.py writes it: a folder of raw arrays.</summary>
public sealed record PeerCase(MatrixOperator X, double[] Y, Loss Loss, double L1Ratio, double[] Lambdas)
{
    /// <summary>The losses in the order of the numbers that stand for them.</summary>
    private static readonly Loss[] Losses = [Loss.Squared, Loss.Logistic, Loss.Poisson, Loss.Gamma, Loss.Tweedie()];

    public static PeerCase Read(string folder)
    {
        int[] shape = ReadArray<int>(folder, "shape");
        int rows = shape[0];
        int columns = shape[1];
        bool isSparse = shape[2] == 1;
        Loss loss = Losses[shape[3]];
        double l1Ratio = ReadArray<double>(folder, "l1-ratio")[0];

        MatrixOperator x = isSparse ? ReadSparse(folder, rows, columns) : ReadDense(folder, rows, columns);
        return new(x, ReadArray<double>(folder, "y"), loss, l1Ratio, ReadArray<double>(folder, "lambdas"));
    }

    private static SparseOperator ReadSparse(string folder, int rows, int columns)
    {
        int[] pointers = ReadArray<int>(folder, "pointers");
        int[] indices = ReadArray<int>(folder, "indices");
        return SparseOperator.FromColumns(rows, columns, pointers, indices, ReadArray<double>(folder, "values"));
    }

    private static DenseOperator ReadDense(string folder, int rows, int columns) =>
        new(ReadArray<double>(folder, "values"), rows, columns, StorageOrder.ColumnMajor);

    private static T[] ReadArray<T>(string folder, string name)
        where T : struct => [.. MemoryMarshal.Cast<byte, T>(File.ReadAllBytes(Path.Combine(folder, name)))];
}
