using L1Native.Kernels;
using MathNet.Numerics.LinearAlgebra;
using static L1Native.Tests.Kernels.Numbers;
using static L1Native.Tests.Operators.Matrices;

namespace L1Native.Tests.Operators;

public class CompositionTests
{
    private const int Height = 4;
    private const int Width = 6;
    private const int Pixels = Height * Width;

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 40)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void ARandomExpressionActsAsItsMatrixAndKeepsItsClaims(int seed)
    {
        (ILinearOperator a, Matrix<double> matrix) = Draw(new Random(seed), depth: 3);

        AssertActsAs(matrix, a, 1e-10);
        double[] u = Random(a.Columns, seed);
        double[] v = Random(a.Rows, seed + 1);
        Assert.Equal(Vectors.Dot(Apply(a, u), v), Vectors.Dot(u, ApplyAdjoint(a, v)), 1e-10 * matrix.L2Norm());
        Assert.False(a.NormBound < matrix.L2Norm() * (1 - 1e-12));
        if (a.HasOrthonormalRows)
            AssertActsAs(Matrix<double>.Build.DenseIdentity(a.Rows), a.Times(a.Adjoint()));
    }

    [Fact]
    public void NormsAndOrthonormalityCarryThrough()
    {
        var seen = new SelectionOperator(Pixels, [1, 5, 8]);
        var dct = new DctOperator(Height, Width);
        var blur = new ConvolutionOperator(Height, Width, [new[] { 1.0, -1, 1 }]);

        Assert.True(seen.Times(dct.Adjoint()).HasOrthonormalRows);
        Assert.True(dct.Times(seen.Adjoint()).Adjoint().HasOrthonormalRows);
        Assert.False(seen.Adjoint().HasOrthonormalRows);
        Assert.Equal(9, seen.Times(blur).Times(blur.Adjoint()).NormBound);
        Assert.Equal(Math.Sqrt(10), blur.Beside(dct).NormBound);
        Assert.Null(dct.Above(DenseOperator.CopyOf(dct)).NormBound);
        Assert.True(seen.Times(blur).IsThreadSafe);
        Assert.False(dct.Times(new CallbackOperator(Pixels, Pixels, dct.Apply, dct.ApplyAdjoint)).IsThreadSafe);
    }

    [Fact]
    public void SizesThatDoNotMatchAreRefused()
    {
        var wide = new SelectionOperator(5, [0, 1]);
        var square = new DctOperator(1, 3);
        Assert.Contains(
            "2 x 5 is followed by 3 x 3",
            Assert.Throws<ArgumentException>(() => wide.Times(square)).Message
        );
        Assert.Contains("equally many rows", Assert.Throws<ArgumentException>(() => wide.Beside(square)).Message);
        Assert.Contains("equally many columns", Assert.Throws<ArgumentException>(() => wide.Above(square)).Message);

        var huge = new CallbackOperator(1, int.MaxValue / 2, (_, _) => { }, (_, _) => { });
        Assert.Contains("no vector can hold", Assert.Throws<ArgumentException>(() => huge.Beside(huge)).Message);
    }

    [Fact]
    public void TheDeepestNestingSolvesAndOneMoreIsRefused()
    {
        double[][] kernel = [.. Random(121, seed: 1).Chunk(11)];
        ILinearOperator a = new ConvolutionOperator(13, 13, kernel);
        var dct = new DctOperator(13, 13);
        for (int depth = 0; depth < 12; depth += 2)
            a = dct.Times(dct).Times(a).Beside(dct);

        var problem = new Problem(a, Random(a.Rows, seed: 2), Loss.StudentT(1), lambda: 2);
        Assert.Equal(SolveStatus.Converged, L1Solver.Minimize(problem).Status);
        Assert.Contains("12 deep", Assert.Throws<ArgumentException>(() => dct.Times(a)).Message);
    }

    [Fact]
    public void ACallersWrongAdjointIsFoundInsideAProduct()
    {
        var dct = new DctOperator(Height, Width);
        var wrong = new CallbackOperator(Pixels, Pixels, dct.Apply, dct.Apply);
        var problem = new Problem(dct.Times(wrong), Random(Pixels, seed: 1), Loss.Squared, lambda: 0.1);
        Assert.Contains("dot test", Assert.Throws<ArgumentException>(() => L1Solver.Minimize(problem)).Message);
    }

    [Theory]
    [InlineData(256, 256)]
    [InlineData(204, 236)]
    public void WarmProductsAllocateNothingAndDoNotDependOnThreads(int height, int width)
    {
        int pixels = height * width;
        ILinearOperator a = new SelectionOperator(pixels, Subset(pixels, pixels / 2, seed: 1))
            .Times(new ConvolutionOperator(height, width, [.. Random(9, seed: 2).Chunk(3)]))
            .Times(new ConvolutionOperator(height, width, [.. Random(169, seed: 3).Chunk(13)]))
            .Times(new DctOperator(height, width).Beside(new WaveletOperator(height, width, WaveletFamily.Db3, 2)));
        double[] x = Random(a.Columns, seed: 4);
        double[] y = new double[a.Rows];
        double[] back = new double[a.Columns];

        using var scope = new ComputeScope(threads: 2);
        AssertWarmCallsAllocateNothing(() =>
        {
            a.Apply(x, y);
            a.ApplyAdjoint(y, back);
        });

        using var alone = new ComputeScope(threads: 1);
        Assert.Equal(y, Apply(a, x));
        Assert.Equal(back, ApplyAdjoint(a, y));
    }

    /// <summary>An operator with a column for each pixel, and its matrix.</summary>
    private static (ILinearOperator, Matrix<double>) Draw(Random random, int depth)
    {
        if (depth == 0)
        {
            ILinearOperator leaf = DrawLeaf(random);
            return (leaf, Matrix<double>.Build.DenseOfColumnArrays(Units().Select(unit => Apply(leaf, unit))));
        }

        (ILinearOperator a, Matrix<double> first) = Draw(random, depth - 1);
        (ILinearOperator b, Matrix<double> second) = Draw(random, random.Next(depth));
        return random.Next(4) switch
        {
            0 => (a.Above(b), first.Stack(second)),
            1 => (a.Adjoint().Beside(b.Adjoint()).Adjoint(), first.Stack(second)),
            2 when b.Rows == Pixels => (a.Times(b.Adjoint()), first * second.Transpose()),
            _ => (a.Times(b.Adjoint().Times(b)), first * second.Transpose() * second),
        };
    }

    private static ILinearOperator DrawLeaf(Random random) =>
        random.Next(6) switch
        {
            0 => new DctOperator(Height, Width),
            1 => new WaveletOperator(Height, Width, (WaveletFamily)random.Next(4), levels: 1),
            2 => new ConvolutionOperator(Height, Width, [.. Random(15, random.Next()).Chunk(5)]),
            3 => new SelectionOperator(Pixels, Subset(Pixels, random.Next(1, Pixels), random.Next())),
            4 => new PartialDct(Pixels, Subset(Pixels, random.Next(1, Pixels), random.Next())),
            _ => DenseOperator.FromRows([.. Random(3 * Pixels, random.Next()).Chunk(Pixels)]),
        };

    private static double[][] Units() => Matrix<double>.Build.DenseIdentity(Pixels).ToColumnArrays();
}
