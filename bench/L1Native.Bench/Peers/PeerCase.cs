using System.Runtime.InteropServices;

namespace L1Native.Bench.Peers;

/// <summary>A problem as bench/peers/cases.py writes it: a folder of raw arrays.</summary>
public sealed record PeerCase(MatrixOperator X, double[] Y, Loss Loss, double[] Lambdas)
{
    public static PeerCase Read(string folder)
    {
        T[] Array<T>(string name)
            where T : struct => [.. MemoryMarshal.Cast<byte, T>(File.ReadAllBytes(Path.Combine(folder, name)))];
        int[] shape = Array<int>("shape");
        (int rows, int columns, bool sparse, bool logistic) = (shape[0], shape[1], shape[2] == 1, shape[3] == 1);
        MatrixOperator x = sparse
            ? SparseOperator.FromColumns(
                rows,
                columns,
                Array<int>("pointers"),
                Array<int>("indices"),
                Array<double>("values")
            )
            : new DenseOperator(Array<double>("values"), rows, columns, StorageOrder.ColumnMajor);
        return new(x, Array<double>("y"), logistic ? Loss.Logistic : Loss.Squared, Array<double>("lambdas"));
    }
}
