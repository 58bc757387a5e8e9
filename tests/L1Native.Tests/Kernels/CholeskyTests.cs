using L1Native.Kernels;
using MathNet.Numerics.LinearAlgebra;
using static L1Native.Tests.Kernels.Numbers;

namespace L1Native.Tests.Kernels;

public class CholeskyTests
{
    private const int Order = 430;
    private const double Ridge = 0.25;

    private static readonly Matrix<double> Source = Matrix<double>.Build.Dense(
        Order + 20,
        Order,
        Random((Order + 20) * Order, 1)
    );
    private static readonly Matrix<double> Gram = Source.TransposeThisAndMultiply(Source) / Order;
    private static readonly double[] Entries = Gram.ToRowMajorArray();
    private static readonly double[] Diagonal = [.. Enumerable.Repeat(Ridge, Order)];

    [Fact]
    public void EverySmallOrderMatchesMathNet()
    {
        var factor = new CholeskyFactor();
        for (int size = 1; size <= 70; size++)
        {
            factor.Clear();
            ExtendAndCheck(factor, Subset(Order, size, size));
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void LargeFactorsGrowInSteps(int threads)
    {
        using var scope = new ComputeScope(threads);
        int[] order = Subset(Order, Order, 2);
        ExtendAndCheck(new CholeskyFactor(), order);
        var factor = new CholeskyFactor();
        foreach (int size in (int[])[3, 150, 151, 153, 170, 429, Order])
            ExtendAndCheck(factor, order[..size]);
    }

    [Fact]
    public void VariablesComeAndGo()
    {
        var random = new Random(3);
        var factor = new CholeskyFactor();
        List<int> order = [];
        for (int step = 0; step < 120; step++)
        {
            order.AddRange(Subset(Order, Order, step).Except(order).Take(random.Next(1, 8)).ToArray());
            ExtendAndCheck(factor, [.. order]);
            for (int removals = random.Next(7); removals > 0 && order.Count > 1; removals--)
            {
                int index = (step % 5) switch
                {
                    0 => 0,
                    1 => order.Count - 1,
                    _ => random.Next(order.Count),
                };
                factor.Remove(index);
                order.RemoveAt(index);
            }

            Check(factor, [.. order]);
        }
    }

    [Theory]
    [InlineData(-50)]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    public void AFailureLeavesAnEmptyFactorThatWorksAgain(double bad)
    {
        var factor = new CholeskyFactor();
        int[] order = Subset(Order, 45, 4);
        foreach ((int known, int at) in ((int, int)[])[(0, 0), (0, 17), (0, 44), (20, 20), (20, 44), (44, 44)])
        {
            double[] diagonal = [.. Diagonal];
            diagonal[at] = bad;
            Assert.True(factor.Extend(Entries, Order, order.AsSpan(0, known), diagonal));
            Assert.False(factor.Extend(Entries, Order, order, diagonal));
            Assert.Equal(0, factor.Size);
            ExtendAndCheck(factor, order[..30]);
            ExtendAndCheck(factor, order);
            factor.Clear();
        }
    }

    [Fact]
    public void WarmUpdatesAllocateNothing()
    {
        var factor = new CholeskyFactor();
        int[] order = Subset(Order, 60, 5);
        double[] b = Random(60, 6);
        AssertWarmCallsAllocateNothing(() =>
        {
            factor.Clear();
            factor.Extend(Entries, Order, order, Diagonal);
            factor.Solve(b);
            factor.Remove(7);
        });
    }

    private static void ExtendAndCheck(CholeskyFactor factor, int[] order)
    {
        Assert.True(factor.Extend(Entries, Order, order, Diagonal));
        Check(factor, order);
    }

    private static void Check(CholeskyFactor factor, int[] order)
    {
        int size = order.Length;
        var expected = Matrix<double>
            .Build.Dense(size, size, (i, j) => Gram[order[i], order[j]] + (i == j ? Ridge : 0))
            .Cholesky();
        Assert.Equal(size, factor.Size);
        for (int i = 0; i < size; i++)
            AssertClose(expected.Factor.Column(i, i, size - i).ToArray(), factor.Row(i)[i..]);

        double[] b = Random(size, size);
        double[] x = [.. b];
        double[] half = [.. b];
        factor.Solve(x);
        factor.SolveTransposed(half);
        AssertClose(expected.Solve(Vector<double>.Build.Dense(b)).ToArray(), x);
        AssertClose(b, (expected.Factor * Vector<double>.Build.Dense(half)).ToArray());
    }
}
