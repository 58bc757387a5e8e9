using L1Native;

namespace Samples;

/// <summary>Recovers a few spikes from an eighth of their DCT, without ever forming the matrix.</summary>
internal static class CompressedSensing
{
    private const int Length = 4096;
    private const int Spikes = 40;
    private const int Measurements = Length / 8;

    public static void Run()
    {
        var random = new Random(1);
        double[] signal = SpikySignal(random);
        int[] frequencies = RandomPlaces(Measurements, random);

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

    /// <summary>Zeros, except for spikes of either sign and of a size from 1 to 2.</summary>
    private static double[] SpikySignal(Random random)
    {
        double[] signal = new double[Length];
        foreach (int place in RandomPlaces(Spikes, random))
        {
            int sign = random.Next(2) == 0 ? -1 : 1;
            signal[place] = sign * (1 + random.NextDouble());
        }

        return signal;
    }

    private static int[] RandomPlaces(int count, Random random)
    {
        int[] places = [.. Enumerable.Range(0, Length)];
        random.Shuffle(places);
        return places[..count];
    }
}
