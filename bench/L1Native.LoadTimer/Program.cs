using System.Diagnostics;
using System.Globalization;
using L1Native;
using L1Native.IO;

// For scripts/bench-load.py: loads DATA once on THREADS threads, in a fresh process so that compilation and peak memory count.
// Arguments: DATA THREADS [TARGET_FILE]. Prints seconds, the matrix's bytes, peak bytes, and the sum of the entries and the target.
var options = new ReadOptions
{
    Threads = int.Parse(args[1], CultureInfo.InvariantCulture),
    TargetFile = args.ElementAtOrDefault(2),
};
long start = Stopwatch.GetTimestamp();
using DataSet data = DataReader.Read(args[0], options);
double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
long peak = Process.GetCurrentProcess().PeakWorkingSet64;

MatrixOperator matrix = data.Features;
double[] rowSums = new double[matrix.Rows];
matrix.Apply([.. Enumerable.Repeat(1.0, matrix.Columns)], rowSums);
long bytes = matrix.StoredEntries * (matrix is SparseOperator ? sizeof(double) + sizeof(int) : sizeof(double));
Console.WriteLine($"{seconds} {bytes} {peak} {rowSums.Sum() + data.Target.ToArray().Sum()}");
