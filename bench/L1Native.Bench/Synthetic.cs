using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;

namespace L1Native.Bench;

/// <summary>Random matrices and targets. A seed gives the same numbers in every version of .NET, which System.Random does not promise.</summary>
public sealed class Synthetic(int seed)
{
    public Random Random { get; } = new Xoshiro256StarStar(seed, threadSafe: false);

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
        double fresh = Math.Sqrt(1 - correlation * correlation);
        for (int e = rows; e < values.Length; e++)
            values[e] = correlation * values[e - rows] + fresh * values[e];
        return new(values, rows, columns, StorageOrder.ColumnMajor);
    }

    /// <summary>Gaussian entries in random rows, up to <paramref name="perColumn"/> in each column.</summary>
    public SparseOperator Sparse(int rows, int columns, int perColumn)
    {
        (int[] pointers, List<int> indices) = (new int[columns + 1], []);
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
            signal[k * (length / nonzeros)] = (2 * Random.Next(2) - 1) * (1 + Random.NextDouble());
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
        double[] z = Measure(a, Signal(a.Columns, nonzeros), 0);
        double size = Tensor.Norm<double>(z) / Math.Sqrt(z.Length);
        return Array.ConvertAll(z, value => loss.Name switch
            {
                "logistic" => Bernoulli.Sample(Random, 1 / (1 + Math.Exp(-4 * value / size))),
                "poisson" => Poisson.Sample(Random, Math.Exp(value / size)),
                _ => value / size
                    + (loss.IsConvex ? Normal.Sample(Random, 0, 0.3) : StudentT.Sample(Random, 0, 0.3, 2)),
            });
    }
}
