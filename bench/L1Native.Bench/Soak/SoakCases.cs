using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;

namespace L1Native.Bench.Soak;

/// <summary>Fits, paths and cross-validations with every loss, on files of several shapes and formats.</summary>
internal static class SoakCases
{
    /// <summary>An npy header is padded to this length, after its ten bytes of magic, version and length.</summary>
    private const byte HeaderLength = 118;

    private static readonly (int Rows, int Columns, StorageOrder Order)[] Shapes =
    [
        (3000, 40, StorageOrder.ColumnMajor),
        (150, 900, StorageOrder.ColumnMajor),
        (800, 300, StorageOrder.RowMajor),
    ];

    private static readonly Loss[] Losses = [Loss.Squared, Loss.Logistic, Loss.Poisson, Loss.Huber(), Loss.StudentT()];

    public static List<SoakCase> WriteTo(string folder)
    {
        var cases = new List<SoakCase>();
        var random = new Random(1);
        foreach ((int rows, int columns, StorageOrder order) in Shapes)
        {
            double[] entries = Draw(random, rows * columns);
            double[] signal = Draw(random, rows);
            for (int i = 0; i < rows; i++)
                signal[i] += 2 * entries[order == StorageOrder.ColumnMajor ? i : i * columns];

            string file = Path.Join(folder, $"{rows}.npy");
            WriteNpy(
                file,
                entries,
                $"'fortran_order': {order == StorageOrder.ColumnMajor}, 'shape': ({rows}, {columns})"
            );
            File.WriteAllLines(
                Path.ChangeExtension(file, ".txt"),
                signal.Select(z => z.ToString(CultureInfo.InvariantCulture))
            );

            foreach (Loss loss in Losses)
            {
                double[] target = Array.ConvertAll(signal, z => TargetOf(loss, z));
                var options = new FitOptions
                {
                    Loss = loss,
                    Threads = 1 + cases.Count % 2,
                    Starts = 3,
                };
                FitOptions brief = options with { PathCount = 10, MinRatio = 0.1 };
                cases.Add(new SoakCase(file, target, options with { LambdaRatio = 0.1 }, isPath: false));
                cases.Add(new SoakCase(file, target, brief, isPath: true));
                cases.Add(new SoakCase(file, target, brief with { Folds = 3 }, isPath: false));
            }
        }

        return cases;
    }

    /// <summary>Numbers from -1 to 1.</summary>
    public static double[] Draw(Random random, int count)
    {
        double[] values = new double[count];
        for (int i = 0; i < count; i++)
            values[i] = 2 * random.NextDouble() - 1;
        return values;
    }

    public static double TargetOf(Loss loss, double signal)
    {
        if (loss == Loss.Logistic)
            return signal > 0 ? 1 : 0;
        return loss == Loss.Poisson ? Math.Floor(Math.Exp(signal)) : signal;
    }

    private static void WriteNpy(string file, double[] entries, string layout)
    {
        string header = $"{{'descr': '<f8', {layout}, }}".PadRight(HeaderLength - 1) + "\n";
        using FileStream stream = File.Create(file);
        stream.Write([0x93, .. "NUMPY"u8, 1, 0, HeaderLength, 0, .. Encoding.ASCII.GetBytes(header)]);
        stream.Write(MemoryMarshal.AsBytes(entries.AsSpan()));
    }
}
