using L1Native.Kernels;
using static L1Native.Tests.Kernels.Numbers;

namespace L1Native.Tests.Kernels;

public class DctTests
{
    [Fact]
    public void EveryShortLengthMatchesTheDefinition()
    {
        foreach (int length in Enumerable.Range(1, 140).Concat([255, 256, 257, 360, 486, 512, 675, 1000, 1024, 1250]))
        {
            var plan = new DctPlan(length);
            double[] x = Random(length, length);
            double[] spectrum = Poisoned(length);
            double[] back = Poisoned(length);
            plan.Forward(x, spectrum);
            AssertClose([.. Enumerable.Range(0, length).Select(row => Coefficient(x, row))], spectrum, 1e-14);
            plan.Inverse(spectrum, back);
            AssertClose(x, back, 1e-14);
        }
    }

    [Theory]
    [InlineData(2048, 1)]
    [InlineData(4096, 1)]
    [InlineData(8192, 1)]
    [InlineData(16384, 1)]
    [InlineData(32768, 1)]
    [InlineData(131072, 2)]
    [InlineData(262144, 3)]
    [InlineData(262144, 1)]
    [InlineData(262144, 7)]
    [InlineData(10007, 1)]
    [InlineData(65537, 2)]
    [InlineData(100000, 3)]
    [InlineData(2500, 1)]
    [InlineData(25000, 1)]
    [InlineData(98304, 1)]
    [InlineData(100002, 3)]
    [InlineData(151875, 4)]
    [InlineData(156250, 2)]
    [InlineData(1000000, 7)]
    public void LongTransformsMatchTheDefinitionAndInvert(int length, int threads)
    {
        using var scope = new ComputeScope(threads);
        var plan = new DctPlan(length);
        double[] x = Random(length, 1);
        double[] spectrum = Poisoned(length);
        double[] back = Poisoned(length);
        plan.Forward(x, spectrum);
        int[] rows = [0, 1, length / 4, length / 2, length - 1, .. Subset(length, 8, 2)];
        AssertClose([.. rows.Select(row => Coefficient(x, row))], [.. rows.Select(row => spectrum[row])], 1e-13);
        plan.Inverse(spectrum, back);
        AssertClose(x, back, 1e-14);
    }

    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(64, 0, 1)]
    [InlineData(97, 30, 1)]
    [InlineData(128, 128, 1)]
    [InlineData(512, 64, 1)]
    [InlineData(1000, 125, 1)]
    [InlineData(65536, 8192, 1)]
    [InlineData(65536, 8192, 2)]
    [InlineData(131072, 3, 4)]
    [InlineData(131072, 100000, 5)]
    [InlineData(50001, 20000, 2)]
    [InlineData(78125, 20000, 2)]
    [InlineData(270000, 100000, 3)]
    public void SelectedRowsAgreeWithTheWholeTransform(int length, int count, int threads)
    {
        using var scope = new ComputeScope(threads);
        var plan = new DctPlan(length);
        int[] rows = Subset(length, count, 3);
        DctRows partial = plan.Select(rows);
        double[] x = Random(length, 4);
        double[] spectrum = new double[length];
        double[] y = Poisoned(count);
        plan.Forward(x, spectrum);
        partial.Apply(x, y);
        AssertClose([.. rows.Select(row => spectrum[row])], y, 1e-14);

        Array.Clear(spectrum);
        for (int i = 0; i < count; i++)
            spectrum[rows[i]] = y[i];
        double[] adjoint = Poisoned(length);
        plan.Inverse(spectrum, x);
        partial.ApplyAdjoint(y, adjoint);
        AssertClose(x, adjoint, 1e-14);
    }

    [Theory]
    [InlineData(512)]
    [InlineData(1009)]
    [InlineData(1500)]
    [InlineData(135000)]
    [InlineData(65536)]
    public void WarmCallsAllocateNothing(int length)
    {
        using var scope = new ComputeScope(2);
        var plan = new DctPlan(length);
        DctRows partial = plan.Select(Subset(length, length / 8, 5));
        double[] x = Random(length, 6);
        double[] spectrum = new double[length];
        double[] y = new double[length / 8];
        AssertWarmCallsAllocateNothing(() =>
        {
            plan.Forward(x, spectrum);
            plan.Inverse(spectrum, x);
            partial.Apply(x, y);
            partial.ApplyAdjoint(y, x);
        });
    }

    [Fact]
    public void ThreadsSharingAPlanGetTheSameBits()
    {
        const int Length = 65536;
        DctRows partial = new DctPlan(Length).Select(Subset(Length, Length / 8, 7));
        double[] x = Random(Length, 8);
        double[] expected = Project();
        Parallel.For(0, 16, _ => Assert.True(expected.AsSpan().SequenceEqual(Project())));

        double[] Project()
        {
            using var scope = new ComputeScope(3);
            double[] y = new double[partial.Count];
            double[] back = new double[Length];
            partial.Apply(x, y);
            partial.ApplyAdjoint(y, back);
            return back;
        }
    }

    [Theory]
    [InlineData(151875)]
    [InlineData(225000)]
    public void MixedRadicesGiveTheSameBitsOnAnyNumberOfThreads(int length)
    {
        DctRows partial = new DctPlan(length).Select(Subset(length, length / 8, 9));
        double[] x = Random(length, 10);
        Assert.True(Project(threads: 1).AsSpan().SequenceEqual(Project(threads: 3)));

        double[] Project(int threads)
        {
            using var scope = new ComputeScope(threads);
            double[] y = Poisoned(partial.Count);
            double[] back = Poisoned(length);
            partial.Apply(x, y);
            partial.ApplyAdjoint(y, back);
            return back;
        }
    }

    [Fact]
    public void BadSizesAndRowsAreRefused()
    {
        Assert.Throws<ArgumentOutOfRangeException>(() => new DctPlan(0));
        Assert.Throws<ArgumentOutOfRangeException>(() => new DctPlan(int.MaxValue));
        var plan = new DctPlan(256);
        Assert.Throws<ArgumentOutOfRangeException>(() => plan.Select([256]));
        Assert.Throws<ArgumentOutOfRangeException>(() => plan.Select([-1]));
        Assert.Throws<ArgumentException>(() => plan.Forward(new double[255], new double[256]));
        Assert.Throws<ArgumentException>(() => plan.Inverse(new double[255], new double[256]));
        Assert.Throws<ArgumentException>(() => plan.Select([1, 2]).ApplyAdjoint(new double[1], new double[256]));
    }

    private static double Coefficient(double[] x, int row)
    {
        long n = x.Length;
        double sum = 0;
        for (long j = 0; j < n; j++)
            sum += x[j] * double.CosPi((2 * j + 1) * row % (4 * n) / (2.0 * n));
        return sum * Math.Sqrt((row == 0 ? 1.0 : 2.0) / n);
    }
}
