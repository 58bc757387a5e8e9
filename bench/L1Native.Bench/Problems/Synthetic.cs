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

    private const int Classes = 5;

    public Random Random { get; } = new Xoshiro256StarStar(seed, threadSafe: false);

    /// <summary>A dense copy that is stored row after row, as a table or a NumPy array is.</summary>
    public static DenseOperator ByRows(MatrixOperator matrix)
    {
        double[] values = new double[matrix.Rows * matrix.Columns];
        double[] unit = new double[matrix.Rows];
        for (int row = 0; row < matrix.Rows; row++)
        {
            unit[row] = 1;
            matrix.ApplyAdjoint(unit, values.AsSpan(row * matrix.Columns, matrix.Columns));
            unit[row] = 0;
        }
        return new(values, matrix.Rows, matrix.Columns, StorageOrder.RowMajor);
    }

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
    public double[] Target(ILinearOperator a, int nonzeros, Loss loss) =>
        loss == Loss.Multinomial
            ? DrawClasses(a, nonzeros)
            : Array.ConvertAll(UnitSignal(a, nonzeros), value => Observe(value, loss));

    private double[] UnitSignal(ILinearOperator a, int nonzeros)
    {
        double[] signal = Measure(a, Signal(a.Columns, nonzeros), noise: 0);
        double size = Tensor.Norm<double>(signal) / Math.Sqrt(signal.Length);
        return Array.ConvertAll(signal, value => value / size);
    }

    /// <summary>Each class has a signal of its own, which is its log odds.</summary>
    private double[] DrawClasses(ILinearOperator a, int nonzeros)
    {
        double[][] signals = [.. Enumerable.Range(0, Classes).Select(_ => UnitSignal(a, nonzeros))];
        double ClassOf(int row) =>
            Categorical.Sample(Random, Array.ConvertAll(signals, signal => Math.Exp(signal[row])));
        return [.. Enumerable.Range(0, a.Rows).Select(ClassOf)];
    }

    private double Observe(double signal, Loss loss) =>
        loss.Name switch
        {
            "logistic" => Bernoulli.Sample(Random, 1 / (1 + Math.Exp(-LogOdds * signal))),
            "poisson" => Poisson.Sample(Random, Math.Exp(signal)),
            "cox" => Exponential.Sample(Random, rate: Math.Exp(signal)),
            _ when loss.IsConvex => signal + Normal.Sample(Random, 0, NoiseScale),
            _ => signal + StudentT.Sample(Random, 0, NoiseScale, HeavyTailFreedom),
        };
}
