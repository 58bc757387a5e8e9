namespace L1Native.Bench;

/// <summary>
/// Inverse problems on a generated picture of overlapping discs, whose edges are like a photograph's.
/// </summary>
/// <remarks>Each operator has a norm of at most 1.</remarks>
public static class Pictures
{
    private const double NoisePerPixel = 0.01;
    private const int Discs = 60;
    private const int Levels = 3;

    /// <summary>Half the pixels, and cosines to fill in the rest.</summary>
    public static Problem MissingPixels(int side) =>
        Observe(side, Choose(side, share: 0.5), new DctOperator(side, side), lambda: 0.01);

    /// <summary>A Gaussian blur of one pixel's width, and Haar's wavelets.</summary>
    public static Problem Blur(int side)
    {
        double[] line = [.. Enumerable.Range(-3, 7).Select(t => Math.Exp(-t * t / 2.0))];
        double total = Math.Pow(line.Sum(), 2);
        double[][] kernel = [.. line.Select(factor => Array.ConvertAll(line, entry => factor * entry / total))];
        return Observe(side, new ConvolutionOperator(side, side, kernel), Haar(side), lambda: 0.003);
    }

    /// <summary>A quarter of the frequencies, and Haar's wavelets.</summary>
    public static Problem Frequencies(int side) =>
        Observe(side, Choose(side, share: 0.25).Times(new DctOperator(side, side)), Haar(side), lambda: 0.01);

    private static WaveletOperator Haar(int side) => new(side, side, WaveletFamily.Haar, Levels);

    private static SelectionOperator Choose(int side, double share)
    {
        var random = new Random(Seed: 1);
        return new(side * side, [.. Enumerable.Range(0, side * side).Where(_ => random.NextDouble() < share)]);
    }

    private static Problem Observe(int side, ILinearOperator camera, ILinearOperator basis, double lambda)
    {
        double[] seen = new double[camera.Rows];
        camera.Apply(Draw(side), seen);
        double[] noise = new Synthetic(seed: 1).Gaussian(seen.Length);
        double[] target = [.. seen.Zip(noise, (value, error) => value + NoisePerPixel * error)];
        return new(camera.Times(basis.Adjoint()), target, Loss.Squared, lambda);
    }

    private static double[] Draw(int side)
    {
        var random = new Random(Seed: 2);
        double[] picture = new double[side * side];
        for (int disc = 1; disc <= Discs; disc++)
        {
            (double x, double y) = (side * random.NextDouble(), side * random.NextDouble());
            double radius = side / (1.0 + disc / 3.0);
            double shade = random.NextDouble();
            for (int pixel = 0; pixel < picture.Length; pixel++)
            {
                if (double.Hypot(pixel % side - x, pixel / side - y) < radius)
                    picture[pixel] = shade;
            }
        }

        return picture;
    }
}
