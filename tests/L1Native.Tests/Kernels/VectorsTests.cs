using L1Native.Kernels;
using static L1Native.Tests.Kernels.Numbers;

namespace L1Native.Tests.Kernels;

public class VectorsTests
{
    [Fact]
    public void ReductionsMatchPlainLoopsAtEveryLength()
    {
        for (int length = 0; length <= 256; length++)
        {
            double[] x = Random(length, 1);
            double[] y = Random(length, 2);
            double[] z = Random(length, 3);
            AssertClose(
                [
                    x.Sum(),
                    Total(i => x[i] * y[i]),
                    Total(i => x[i] * y[i] * z[i]),
                    Total(i => Math.Abs(x[i]) * y[i]),
                    Math.Sqrt(Total(i => x[i] * x[i])),
                ],
                [Vectors.Sum(x), Vectors.Dot(x, y), Vectors.Dot(x, y, z), Vectors.AbsDot(x, y), Vectors.Norm(x)]
            );
            Assert.Equal(x.Select(Math.Abs).DefaultIfEmpty().Max(), Vectors.MaxAbs(x));
            Assert.Equal(
                x.Count(value => value > 0),
                Vectors.CountNonzeros([.. x.Select(value => value > 0 ? value : -0.0)])
            );

            double Total(Func<int, double> term) => Enumerable.Range(0, length).Sum(term);
        }
    }

    [Fact]
    public void UpdatesMatchPlainLoopsAndStopAtTheEnd()
    {
        for (int length = 0; length <= 256; length++)
        {
            double[] x = Random(length, 1);
            double[] y = Random(length, 2);
            double[] start = Random(length + 9, 3);
            Check(result => Vectors.Combine(2, x, -3, y, result), i => 2 * x[i] - 3 * y[i]);
            Check(result => Vectors.Subtract(x, result, result), i => x[i] - start[i]);
            Check(result => Vectors.AddScaled(2, x, result), i => start[i] + 2 * x[i]);
            Check(result => Vectors.Scale(2, x, result, 5), i => 2 * x[i] + 5);
            Check(result => Vectors.Multiply(x, y, result), i => x[i] * y[i]);
            Check(result => Vectors.AddProduct(2, x, y, result), i => start[i] + 2 * x[i] * y[i]);
            Assert.Equal(
                x.Zip(y, (a, b) => (a - b) * (a - b)).Sum(),
                Vectors.Subtract(x, y, new double[length]),
                1e-11
            );

            void Check(Action<double[]> update, Func<int, double> expected)
            {
                double[] result = [.. start];
                update(result);
                AssertClose([.. Enumerable.Range(0, length).Select(expected), .. start[length..]], result);
            }
        }
    }

    [Fact]
    public void GatherUndoesScatter()
    {
        double[] whole = Poisoned(5);
        double[] back = Poisoned(2);
        Vectors.Scatter([3, 1], [7, 8], whole);
        Vectors.Gather([3, 1], whole, back);
        Assert.Equal([0, 8, 0, 7, 0], whole);
        Assert.Equal([7, 8], back);
    }

    [Fact]
    public void AShortSpanIsRefused() =>
        Assert.Throws<ArgumentOutOfRangeException>(() => Vectors.Dot(new double[9], new double[8]));

    /// <summary>A misspelt or renamed switch would otherwise test the widest vectors again, and pass.</summary>
    [Fact]
    public void TheRuntimesSwitchesNarrowTheVectors()
    {
        int most =
            IsOff("HWIntrinsic") ? 64
            : IsOff("AVX2") ? 128
            : IsOff("AVX512") ? 256
            : 512;
        Assert.InRange(Backend.VectorBits, 64, most);

        static bool IsOff(string name) => Environment.GetEnvironmentVariable("DOTNET_Enable" + name) == "0";
    }
}
