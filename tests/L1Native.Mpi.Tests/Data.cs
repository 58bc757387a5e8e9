using System.Text;

namespace L1Native.Mpi.Tests;

/// <summary>One small data set with a target for each loss, and its shards in several formats.</summary>
internal static class Data
{
    public const int Rows = 120;
    public const int Columns = 10;

    public static double[][] X { get; } =
    [.. Enumerable.Range(0, Rows).Select(i => Enumerable.Range(0, Columns).Select(j => Entry(i, j)).ToArray())];

    /// <summary>Uneven, and with 3 ranks the middle one is empty.</summary>
    public static Range Shard(int rank, int size)
    {
        if (size == 1)
            return ..;
        if (rank == size - 1)
            return 37..;
        return rank == 0 ? ..37 : 37..37;
    }

    public static double[] Y(string loss) => [.. Enumerable.Range(0, Rows).Select(i => Target(i, loss))];

    /// <summary>Writes each rank's rows as NAME-RANK.FORMAT, and their targets as NAME-RANK.txt.</summary>
    public static void Write(Launch launch, string name, string format, string loss, int size)
    {
        for (int rank = 0; rank < size; rank++)
        {
            Range rows = Shard(rank, size);
            double[][] x = X[rows];
            double[] y = Y(loss)[rows];
            string file = $"{name}-{rank}.{format}";

            launch.Write($"{name}-{rank}.txt", y.Select(value => Text($"{value}")));
            if (format == "npy")
                WriteNpy(launch.PathOf(file), x);
            else if (format == "csv")
                launch.Write(file, Table(x, y, rows.Start.Value));
            else
                launch.Write(file, x.Select((row, i) => Libsvm(row, y[i])));
        }
    }

    private static string Text(FormattableString text) => FormattableString.Invariant(text);

    private static double Target(int i, string loss)
    {
        double[] row = X[i];
        double z = row[0] - 0.8 * row[3] + 0.6 * row[4] + 0.4 * Noise(i, Columns);
        return loss switch
        {
            "logistic" => z + Noise(i, Columns + 1) > 0 ? 1 : 0,
            "poisson" => Math.Floor(Math.Exp(1 + z)),
            _ => z + (i % 17 == 0 ? 9 : 0),
        };
    }

    private static double Noise(int row, int column) =>
        Math.Round(Math.IEEERemainder(1e4 * Math.Sin(13.7 * row * row + 71.3 * column * (row + 1) + column), 2), 4);

    /// <summary>The last column is all 0 in the first shard, which as libsvm then seems narrower.</summary>
    private static double Entry(int row, int column) =>
        (column == Columns - 1 && row < 37) || (row + column) % 4 == 0 ? 0 : Noise(row, column);

    /// <summary>No shard has every site.</summary>
    private static IEnumerable<string> Table(double[][] x, double[] y, int first) =>
        [
            $"site,{string.Join(',', Enumerable.Range(0, Columns).Select(j => $"x{j}"))},y",
            .. x.Select((row, i) => $"{Site(first + i)},{Fields(row.Append(y[i]))}"),
        ];

    private static string Site(int row) =>
        row switch
        {
            < 20 => "west",
            < 80 => "north",
            _ => "east",
        };

    private static string Fields(IEnumerable<double> values) =>
        string.Join(',', values.Select(value => Text($"{value}")));

    private static string Libsvm(double[] row, double target) =>
        Text($"{target}") + string.Concat(row.Select((value, j) => value == 0 ? "" : Text($" {j + 1}:{value}")));

    private static void WriteNpy(string path, double[][] x)
    {
        using var writer = new BinaryWriter(File.Create(path));
        writer.Write(
            Encoding.Latin1.GetBytes(
                "\u0093NUMPY\u0001\0\u0076\0"
                    + $"{{'descr': '<f8', 'fortran_order': False, 'shape': ({x.Length}, {Columns}), }}".PadRight(117)
                    + "\n"
            )
        );
        foreach (double value in x.SelectMany(row => row))
            writer.Write(value);
    }
}
