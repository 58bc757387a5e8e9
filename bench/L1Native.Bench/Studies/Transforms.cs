using System.Globalization;
using L1Native.Bench.Scaling;
using L1Native.Kernels;

namespace L1Native.Bench.Studies;

/// <summary>A product and its adjoint with each of the operators' parts, beside FFTW, PyWavelets or NumPy.</summary>
public static class Transforms
{
    private const int Levels = 3;
    private const int Rounds = 30;

    /// <summary>Fails if a peer is faster on one thread.</summary>
    public static int Print(Effort effort)
    {
        const string Header = "Part | Size | Peer | Peer, ms | One thread, ms | All threads, ms | Lead on one thread";
        var table = Table.Saved("transforms", effort, Header);
        (int, int)[] sizes = effort.Pick<(int, int)[]>(
            quick: [(256, 256)],
            full: [(64, 64), (512, 512), (2048, 2048), (336, 496), (1, 262_144)]
        );

        double leastLead = double.PositiveInfinity;
        foreach ((int height, int width) in sizes)
        {
            foreach (Race race in Races(height, width))
            {
                double peer = race.TimePeer();
                double alone = Time(race.Part, threads: 1);
                double together = Time(race.Part, threads: null);
                double[] milliseconds = Array.ConvertAll([peer, alone, together], Units.Milliseconds);
                table.Row([race.Name, $"{height} x {width}", race.Peer, .. milliseconds, new Multiple(peer / alone)]);
                leastLead = Math.Min(leastLead, peer / alone);
            }
        }

        return leastLead >= 1 ? ExitCode.Passed : ExitCode.Failed;
    }

    private static IEnumerable<Race> Races(int height, int width)
    {
        int pixels = height * width;
        var random = new Synthetic(seed: 1);
        yield return new("DCT", new DctOperator(height, width), "FFTW", () => Fftw.TimeDct(height, width, Rounds));

        foreach (WaveletFamily family in (WaveletFamily[])[WaveletFamily.Haar, WaveletFamily.Db4])
        {
            string name = $"{family}".ToLowerInvariant();
            var wavelet = new WaveletOperator(height, width, family, Levels);
            yield return new(name, wavelet, "PyWavelets", () => TimeInPython("wavelet", height, width, name, Levels));
        }

        foreach (int side in (int[])[7, 31])
        {
            double[][] kernel = [.. random.Gaussian(side * side).Chunk(height == 1 ? side * side : side)];
            var convolution = new ConvolutionOperator(height, width, kernel);
            yield return new($"{side * side} taps", convolution, "FFTW", () =>
                Fftw.TimeConvolution(height, width, Rounds)
            );
        }

        double[] coins = random.Gaussian(pixels);
        var selection = new SelectionOperator(pixels, [.. Enumerable.Range(0, pixels).Where(j => coins[j] > 0)]);
        yield return new("select", selection, "NumPy", () => TimeInPython("select", pixels));
    }

    private static double Time(ILinearOperator part, int? threads)
    {
        double[] x = new Synthetic(seed: 2).Gaussian(part.Columns);
        double[] y = new double[part.Rows];
        double[] back = new double[part.Columns];
        using var scope = new ComputeScope(threads, Backend.Managed);
        return Timing.Fastest(Rounds, budget: 0.3, () =>
        {
            part.Apply(x, y);
            part.ApplyAdjoint(y, back);
        });
    }

    private static double TimeInPython(params object[] arguments)
    {
        string python = Environment.GetEnvironmentVariable("PYTHON") ?? "python3";
        string script = Checkout.PathTo("bench/peers/arrays.py");
        var run = ProcessRun.Of([python, script, .. arguments.Select(argument => $"{argument}")]);
        return double.Parse(run.Output, CultureInfo.InvariantCulture);
    }

    private sealed record Race(string Name, ILinearOperator Part, string Peer, Func<double> TimePeer);
}
