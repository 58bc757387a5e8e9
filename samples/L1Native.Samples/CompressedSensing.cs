using L1Native;

namespace Samples;

/// <summary>Recovers 40 spikes among 4,096 entries from an eighth of their DCT, without ever forming the matrix.</summary>
internal static class CompressedSensing
{
    public static void Run()
    {
        var random = new Random(1);
        double[] signal = new double[4096];
        foreach (int place in Choose(40, signal.Length, random))
            signal[place] = (2 * random.Next(2) - 1) * (1 + random.NextDouble());
        int[] frequencies = Choose(512, signal.Length, random);

        var dct = new PartialDct(columns: signal.Length, rows: frequencies);
        double[] measured = new double[dct.Rows];
        dct.Apply(signal, measured);
        SolveResult result = L1Solver.Minimize(new Problem(dct, measured, Loss.Squared, lambda: 1e-4));
        ReadOnlySpan<double> recovered = result.Point.Span;

        double error = Check.Distance(recovered, signal);
        Check.That(
            result.Certificate.Kind == CertificateKind.Convex,
            $"a global minimum took {result.Work.OperatorProducts} transforms"
        );
        Check.That(error < 0.01, $"no entry is off by more than {error:G2}, where spikes are at least 1");
    }

    private static int[] Choose(int count, int limit, Random random)
    {
        int[] all = [.. Enumerable.Range(0, limit)];
        random.Shuffle(all);
        return all[..count];
    }
}
