using System.Diagnostics;

namespace L1Native.Bench.Soak;

/// <summary>How long large calls run on after they are cancelled, at moments spread over their stages.</summary>
public static class Stopping
{
    /// <summary>The manual promises about 0.2 seconds. The rest is room for a noisy machine.</summary>
    private const double MostSeconds = 0.4;

    private const int Classes = 10;

    private static readonly double[] DelaySeconds = [0.01, 0.15, 0.5, 1.5];

    public static bool Print(Effort effort)
    {
        int shrinkage = effort.Pick(quick: 100, full: 1);
        var random = new Random(1);
        double[] entries = SoakCases.Draw(random, 100_000_000 / shrinkage);
        var table = Table.Saved("stopping", effort, "Data | Loss | Longest stop, ms");
        bool passes = true;
        foreach (int columns in (int[])[400, 10_000])
        {
            int rows = entries.Length / columns;
            var x = new DenseOperator(entries, rows, columns, StorageOrder.ColumnMajor);
            double[] signal = SoakCases.Draw(random, rows);
            for (int i = 0; i < rows; i++)
                signal[i] += entries[i];

            foreach (Loss loss in (Loss[])[Loss.Squared, Loss.Logistic, Loss.StudentT()])
            {
                double[] target = Array.ConvertAll(signal, z => SoakCases.TargetOf(loss, z));
                passes &= Report(table, $"{rows:N0} x {columns:N0}", x, target, loss, shrinkage);
            }
        }

        Design text = Design.Text(rows: 50_000 / shrinkage, columns: 200_000 / shrinkage, wordsPerRow: 60);
        double[] classes = [.. Enumerable.Range(0, text.Rows).Select(row => (double)(row % Classes))];
        passes &= Report(table, $"{text}, sparse", text.Draw(new Synthetic(1)), classes, Loss.Multinomial, shrinkage);
        return passes || effort == Effort.Quick;
    }

    private static bool Report(Table table, string data, MatrixOperator x, double[] target, Loss loss, int shrinkage)
    {
        double longest = DelaySeconds.Max(delay => SecondsToStop(x, target, loss, delay / shrinkage));
        table.Row(data, loss.Name, Units.Milliseconds(longest));
        return longest <= MostSeconds;
    }

    private static double SecondsToStop(MatrixOperator x, double[] target, Loss loss, double delay)
    {
        using var source = new CancellationTokenSource();
        var options = new FitOptions
        {
            Loss = loss,
            Threads = 1,
            CancellationToken = source.Token,
        };
        var fitting = new Thread(() => Lasso.Fit(x, target, options));
        fitting.Start();
        Thread.Sleep(TimeSpan.FromSeconds(delay));

        long cancelledAt = Stopwatch.GetTimestamp();
        source.Cancel();
        fitting.Join();
        return Stopwatch.GetElapsedTime(cancelledAt).TotalSeconds;
    }
}
