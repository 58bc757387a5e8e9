using L1Native.Kernels;
using MathNet.Numerics.LinearAlgebra;
using static L1Native.Tests.Kernels.Numbers;
using static L1Native.Tests.Operators.Matrices;

namespace L1Native.Tests.Operators;

public class ImageOperatorTests
{
    /// <summary>Sizes that fill whole strips or leave ragged ones, and that suit the FFT or are prime.</summary>
    public static TheoryData<int, int> Shapes =>
        new()
        {
            { 1, 1 },
            { 1, 37 },
            { 20, 1 },
            { 2, 2 },
            { 3, 5 },
            { 16, 32 },
            { 17, 23 },
            { 30, 14 },
            { 45, 64 },
            { 200, 180 },
        };

    [Theory]
    [MemberData(nameof(Shapes))]
    public void TheDctIsTheCosineMatrixOnEachSide(int height, int width)
    {
        Matrix<double> left = PartialDctTests.Cosines(height, [.. Enumerable.Range(0, height)]);
        Matrix<double> right = PartialDctTests.Cosines(width, [.. Enumerable.Range(0, width)]);
        double[] x = Random(height * width, seed: 1);
        Matrix<double> image = Matrix<double>.Build.DenseOfRowMajor(height, width, x);

        var dct = new DctOperator(height, width);
        using var scope = new ComputeScope(threads: 3);
        AssertClose((left * image * right.Transpose()).ToRowMajorArray(), Apply(dct, x), 1e-11);
        AssertClose((left.Transpose() * image * right).ToRowMajorArray(), ApplyAdjoint(dct, x), 1e-11);
    }

    /// <summary>The values are from pywt.dwt in PyWavelets, with the mode "periodization".</summary>
    [Theory]
    [InlineData(WaveletFamily.Db2, 6.079757994207, 7.036392634805, -2.803043133376, 3.734293782605)]
    [InlineData(WaveletFamily.Db3, 9.056567521942, 5.082229113434, 2.88964657263, -1.833615860941)]
    [InlineData(WaveletFamily.Db4, 9.144687846244, 5.295962245604, -2.376921110976, -1.52347840675)]
    public void WaveletsMatchPyWavelets(WaveletFamily family, params double[] endsOfEachHalf)
    {
        double[] found = Apply(new WaveletOperator(1, 12, family, levels: 1), [3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8]);
        AssertClose(endsOfEachHalf, [found[0], found[5], found[6], found[11]], 1e-11);
    }

    [Fact]
    public void HaarsHighHalfIsEvenMinusOdd() =>
        AssertClose([5, -1, -2, 0], Apply(new WaveletOperator(2, 2, WaveletFamily.Haar, levels: 1), [1, 2, 3, 4]));

    [Theory]
    [InlineData(WaveletFamily.Haar, 0)]
    [InlineData(WaveletFamily.Db2, 1)]
    [InlineData(WaveletFamily.Db3, 2)]
    [InlineData(WaveletFamily.Db4, 3)]
    public void DetailsVanishOnPolynomialsOfLowDegree(WaveletFamily family, int degree)
    {
        var wavelet = new WaveletOperator(1, 32, family, levels: 1);
        double MiddleDetail(int power) =>
            Apply(wavelet, [.. Enumerable.Range(-16, 32).Select(t => Math.Pow(t, power))])[24];

        Assert.All(Enumerable.Range(0, degree + 1), power => Assert.Equal(0, MiddleDetail(power), 1e-11));
        Assert.NotEqual(0, MiddleDetail(degree + 1), 0.1);
    }

    [Theory]
    [InlineData(8, 8, 3)]
    [InlineData(24, 40, 3)]
    [InlineData(1, 6000, 4)]
    [InlineData(4, 2600, 2)]
    [InlineData(256, 192, 5)]
    public void EachLevelSplitsTheCornerAlongEachAxis(int height, int width, int levels)
    {
        using var scope = new ComputeScope(threads: 3);
        foreach (WaveletFamily family in Enum.GetValues<WaveletFamily>())
        {
            double[] x = Random(height * width, seed: 2);
            double[] expected = [.. x];
            for (int level = 0; level < levels; level++)
            {
                (int rows, int columns) = (Math.Max(1, height >> level), width >> level);
                for (int row = 0; row < rows; row++)
                    Split(expected, family, start: row * width, step: 1, columns);
                for (int column = 0; column < columns && rows > 1; column++)
                    Split(expected, family, start: column, step: width, rows);
            }

            var wavelet = new WaveletOperator(height, width, family, levels);
            AssertClose(expected, Apply(wavelet, x));
            AssertClose(x, ApplyAdjoint(wavelet, expected));
        }
    }

    [Theory]
    [InlineData(1, 1, 1, 1)]
    [InlineData(9, 7, 9, 7)]
    [InlineData(40, 1, 5, 1)]
    [InlineData(20, 33, 3, 5)]
    [InlineData(16, 32, 11, 13)]
    [InlineData(23, 45, 23, 9)]
    [InlineData(27, 34, 13, 11)]
    [InlineData(6, 300, 1, 101)]
    [InlineData(3, 2500, 3, 3)]
    [InlineData(1, 200, 1, 99)]
    [InlineData(1, 203, 1, 203)]
    [InlineData(1, 40_000, 1, 91)]
    [InlineData(190, 211, 11, 11)]
    public void ConvolutionMatchesItsDefinition(int height, int width, int kernelHeight, int kernelWidth)
    {
        double[] column = Random(kernelHeight, seed: 3);
        double[] row = Random(kernelWidth, seed: 4);
        double[][] full = [.. Random(kernelHeight * kernelWidth, seed: 5).Chunk(kernelWidth)];
        double[][] separable = [.. column.Select(factor => Array.ConvertAll(row, entry => factor * entry))];
        double[][] sparse = [.. full.Select(line => Array.ConvertAll(line, entry => entry > 0.7 ? entry : 0))];
        double[][] empty = [.. full.Select(line => new double[kernelWidth])];
        double[] x = Random(height * width, seed: 6);

        using var scope = new ComputeScope(threads: 3);
        foreach (double[][] kernel in (double[][][])[full, separable, sparse, empty])
        {
            var convolution = new ConvolutionOperator(height, width, kernel);
            AssertClose(Convolve(x, width, kernel, sign: -1), Apply(convolution, x));
            AssertClose(Convolve(x, width, kernel, sign: 1), ApplyAdjoint(convolution, x));
        }
    }

    [Fact]
    public void ASelectionTakesItsEntriesInOrder()
    {
        int[] rows = Subset(100_000, 40_000, seed: 7);
        double[] x = Random(100_000, seed: 8);
        double[] kept = new double[x.Length];
        Array.ForEach(rows, row => kept[row] = x[row]);

        var selection = new SelectionOperator(x.Length, rows);
        using var scope = new ComputeScope(threads: 3);
        Assert.Equal(Array.ConvertAll(rows, row => x[row]), Apply(selection, x));
        Assert.Equal(kept, ApplyAdjoint(selection, Apply(selection, x)));
    }

    [Fact]
    public void AProductMayOverwriteItsInput()
    {
        var wavelet = new WaveletOperator(8, 16, WaveletFamily.Db2, levels: 2);
        double[] x = Random(wavelet.Columns, seed: 9);
        double[] expected = Apply(wavelet, x);
        wavelet.Apply(x, x);
        Assert.Equal(expected, x);
    }

    [Fact]
    public void BadShapesAreRefusedWithTheirCause()
    {
        static void AssertRefused(string cause, Func<ILinearOperator> make) =>
            Assert.Contains(cause, Assert.Throws<ArgumentException>(make).Message);

        AssertRefused("height must be 1 or more", () => new DctOperator(0, 4));
        AssertRefused("at most 268,435,456", () => new DctOperator(1 << 16, 1 << 16));
        AssertRefused("allows 2 levels at most, not 3", () => new WaveletOperator(16, 12, WaveletFamily.Haar, 3));
        AssertRefused("allows 0 levels", () => new WaveletOperator(1, 1, WaveletFamily.Haar, 1));
        AssertRefused("none of Haar", () => new WaveletOperator(4, 4, (WaveletFamily)9, 1));
        AssertRefused("must be odd", () => new ConvolutionOperator(4, 4, [new double[2]]));
        AssertRefused("must be odd", () => new ConvolutionOperator(4, 4, []));
        AssertRefused("does not fit", () => new ConvolutionOperator(4, 4, [new double[5]]));
        AssertRefused("Row 2 of the kernel has 3", () => new ConvolutionOperator(4, 4, [new double[1], new double[3]]));
        AssertRefused("must be finite", () => new ConvolutionOperator(4, 4, [new[] { double.NaN }]));
        AssertRefused("given twice", () => new SelectionOperator(4, [1, 1]));
    }

    /// <summary>One level on one line, by the sum that defines it. The filter is read off an impulse.</summary>
    private static void Split(double[] image, WaveletFamily family, int start, int step, int length)
    {
        int taps = 2 * ((int)family + 1);
        double[] impulse = new double[16];
        impulse[2] = 1;
        double[] low = ApplyAdjoint(new WaveletOperator(1, 16, family, 1), impulse)[(5 - taps / 2)..(5 + taps / 2)];

        double[] halves = new double[length];
        for (int i = 0; i < length / 2; i++)
        {
            for (int m = 0; m < taps; m++)
            {
                double sample = image[start + step * ((2 * i + m + 1 - taps / 2 + 4 * length) % length)];
                halves[i] += low[m] * sample;
                halves[length / 2 + i] += Math.Pow(-1, m) * low[taps - 1 - m] * sample;
            }
        }

        for (int i = 0; i < length; i++)
            image[start + step * i] = halves[i];
    }

    private static double[] Convolve(double[] x, int width, double[][] kernel, int sign)
    {
        int height = x.Length / width;
        double[] result = new double[x.Length];
        for (int pixel = 0; pixel < x.Length; pixel++)
        {
            for (int i = 0; i < kernel.Length; i++)
            {
                int row = (pixel / width + sign * (i - kernel.Length / 2) + height) % height;
                for (int j = 0; j < kernel[i].Length; j++)
                    result[pixel] +=
                        kernel[i][j] * x[row * width + (pixel + sign * (j - kernel[i].Length / 2) + width) % width];
            }
        }

        return result;
    }
}
