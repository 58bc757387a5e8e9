using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;

namespace L1Native.Bench;

/// <summary>
/// Random matrices and targets. A seed gives the same numbers in every version of .NET, which System.Random does not
/// promise.
/// </summary>
public sealed class Synthetic(int seed)
{
    /// <summary>The log odds for a signal of size 1. A larger value makes the classes overlap less.</summary>
    private const double LogOdds = 4;

    /// <summary>The scale of the noise on a signal of size 1.</summary>
    private const double NoiseScale = 0.3;

    /// <summary>
    /// The degrees of freedom of the noise under a nonconvex loss. With two, it has no finite variance.
    /// </summary>
    private const double HeavyTailFreedom = 2;

    public Random Random { get; } = new Xoshiro256StarStar(seed, threadSafe: false);

    public int Sign() => 2 * Random.Next(2) - 1;

    public double[] Gaussian(int length, double deviation = 1)
    {
        double[] values = new double[length];
        Normal.Samples(Random, values, 0, deviation);
        return values;
    }

    /// <summary>Gaussian columns, each with the given correlation to the one before.</summary>
    public DenseOperator Dense(int rows, int columns, double correlation = 0.5)
    {
        double[] values = Gaussian(rows * columns);
        double freshShare = Math.Sqrt(1 - correlation * correlation);
        for (int entry = rows; entry < values.Length; entry++)
            values[entry] = correlation * values[entry - rows] + freshShare * values[entry];
        return new(values, rows, columns, StorageOrder.ColumnMajor);
    }

    /// <summary>Gaussian entries in random rows, up to <paramref name="perColumn"/> in each column.</summary>
    public SparseOperator Sparse(int rows, int columns, int perColumn)
    {
        int[] pointers = new int[columns + 1];
        List<int> indices = [];
        for (int j = 0; j < columns; j++)
        {
            indices.AddRange(Enumerable.Range(0, perColumn).Select(_ => Random.Next(rows)).Distinct().Order());
            pointers[j + 1] = indices.Count;
        }

        return SparseOperator.FromColumns(rows, columns, pointers, [.. indices], Gaussian(indices.Count));
    }

    /// <summary>Evenly spaced entries, of sizes from 1 to 2 and either sign, among zeros.</summary>
    public double[] Signal(int length, int nonzeros)
    {
        double[] signal = new double[length];
        for (int k = 0; k < nonzeros; k++)
            signal[k * (length / nonzeros)] = Sign() * (1 + Random.NextDouble());
        return signal;
    }

    /// <summary>A x, with Gaussian noise.</summary>
    public double[] Measure(ILinearOperator a, double[] x, double noise)
    {
        double[] y = new double[a.Rows];
        a.Apply(x, y);
        Tensor.Add(y, Gaussian(y.Length, noise), y);
        return y;
    }

    /// <summary>A target of the kind that the loss expects, which depends on a few columns.</summary>
    public double[] Target(ILinearOperator a, int nonzeros, Loss loss)
    {
        double[] signal = Measure(a, Signal(a.Columns, nonzeros), noise: 0);
        double size = Tensor.Norm<double>(signal) / Math.Sqrt(signal.Length);
        return Array.ConvertAll(signal, value => Observe(value / size, loss));
    }

    private double Observe(double signal, Loss loss) =>
        loss.Name switch
        {
            "logistic" => Bernoulli.Sample(Random, 1 / (1 + Math.Exp(-LogOdds * signal))),
            "poisson" => Poisson.Sample(Random, Math.Exp(signal)),
            _ when loss.IsConvex => signal + Normal.Sample(Random, 0, NoiseScale),
            _ => signal + StudentT.Sample(Random, 0, NoiseScale, HeavyTailFreedom),
        };
}
