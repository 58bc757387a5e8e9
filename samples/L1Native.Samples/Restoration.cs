using System.Text;
using L1Native;

namespace Samples;

/// <summary>
/// Restores a picture that has lost half its pixels, and in which a tenth of the rest are black or white.
/// </summary>
internal static class Restoration
{
    private const int Side = 256;

    public static void Run()
    {
        double[] picture = [.. Enumerable.Range(0, Side * Side).Select(pixel => Shade(pixel % Side, pixel / Side))];
        var random = new Random(1);
        int[] kept = [.. Enumerable.Range(0, picture.Length).Where(_ => random.NextDouble() < 0.5)];
        double[] seen = [.. kept.Select(pixel => random.NextDouble() < 0.1 ? random.Next(2) : picture[pixel])];

        var camera = new SelectionOperator(Side * Side, kept);
        ILinearOperator waves = new DctOperator(Side, Side).Adjoint();
        ILinearOperator a = camera.Times(waves);

        SolveResult result = L1Solver.Minimize(new Problem(a, seen, Loss.StudentT(nu: 0.01), lambda: 4));
        double[] restored = new double[Side * Side];
        waves.Apply(result.Point.Span, restored);

        // This lambda is the best for least squares, among those from 0.1 to 0.4 in steps of 0.05.
        double[] smoothed = new double[Side * Side];
        waves.Apply(L1Solver.Minimize(new Problem(a, seen, Loss.Squared, lambda: 0.25)).Point.Span, smoothed);

        double before = PeakSignalToNoise(smoothed, picture);
        double after = PeakSignalToNoise(restored, picture);
        Check.That(
            result.Certificate.Kind == CertificateKind.Strong,
            $"a local minimum took {result.Work.OperatorProducts} products"
        );
        Check.That(after > before + 10, $"Student's t reaches {after:F1} dB, and least squares {before:F1} dB");

        double[] damaged = new double[Side * Side];
        camera.ApplyAdjoint(seen, damaged);
        Save("artifacts/restoration.pgm", [.. picture, .. damaged, .. smoothed, .. restored]);
    }

    /// <summary>A sun in the sky, over a ridge of hills and a rippled lake. Black is 0 and white is 1.</summary>
    private static double Shade(double x, double y)
    {
        static double Blend(double below, double above, double distance) =>
            below + (above - below) * (1 + Math.Tanh(distance / 1.5)) / 2;

        double sky = Blend(0.97, 0.55 + y / 600, double.Hypot(x - 180, y - 55) - 26);
        double ridge = 125 + 22 * Math.Sin(x / 27) + 9 * Math.Sin(x / 10);
        double lake = 0.55 + 0.13 * Math.Sin(double.Hypot(x - 90, 2.5 * (y - 220)) / 4);
        return Blend(Blend(sky, 0.2 + x / 2000, y - ridge), lake, y - 180);
    }

    private static double PeakSignalToNoise(double[] found, double[] truth) =>
        -10 * Math.Log10(found.Zip(truth, (first, second) => Math.Pow(first - second, 2)).Average());

    /// <summary>Writes pictures one under another, as a portable grey map.</summary>
    private static void Save(string path, double[] pixels)
    {
        byte[] header = Encoding.ASCII.GetBytes($"P5 {Side} {pixels.Length / Side} 255\n");
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        File.WriteAllBytes(path, [.. header, .. pixels.Select(shade => byte.CreateSaturating(255 * shade))]);
        Console.WriteLine($"The picture, what was seen and both answers are in {path}.");
    }
}
