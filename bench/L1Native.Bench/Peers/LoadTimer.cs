using System.Diagnostics;
using System.Globalization;
using L1Native.IO;

namespace L1Native.Bench.Peers;

/// <summary>
/// Our side of bench/peers/load.py. It loads a file once, in a fresh process, so that compilation and peak memory
/// count.
/// </summary>
internal static class LoadTimer
{
    /// <summary>
    /// Takes DATA THREADS [TARGET_FILE]. Prints the seconds, the matrix's bytes, the peak bytes, and the sum of all the
    /// numbers read.
    /// </summary>
    public static int Run(string[] arguments)
    {
        var options = new ReadOptions
        {
            Threads = int.Parse(arguments[1], CultureInfo.InvariantCulture),
            TargetFile = arguments.ElementAtOrDefault(2),
        };

        long start = Stopwatch.GetTimestamp();
        using DataSet data = DataReader.Read(arguments[0], options);
        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        long peakBytes = Process.GetCurrentProcess().PeakWorkingSet64;

        double sum = SumOfEntries(data.Features) + data.Target.ToArray().Sum();
        Console.WriteLine($"{seconds} {StoredBytes(data.Features)} {peakBytes} {sum}");
        return ExitCode.Passed;
    }

    private static long StoredBytes(MatrixOperator matrix) =>
        matrix.StoredEntries * (matrix is SparseOperator ? sizeof(double) + sizeof(int) : sizeof(double));

    private static double SumOfEntries(MatrixOperator matrix)
    {
        double[] rowSums = new double[matrix.Rows];
        matrix.Apply([.. Enumerable.Repeat(1.0, matrix.Columns)], rowSums);
        return rowSums.Sum();
    }
}
