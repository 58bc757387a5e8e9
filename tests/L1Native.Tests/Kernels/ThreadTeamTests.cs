using L1Native.Kernels;

namespace L1Native.Tests.Kernels;

public class ThreadTeamTests
{
    [Fact]
    public void SharesCoverARangeOnce()
    {
        foreach (int length in (int[])[0, 1, 7, 8, 9, 1001, int.MaxValue])
        {
            for (int parts = 1; parts < 10; parts++)
            {
                (int From, int To)[] shares =
                [
                    .. Enumerable.Range(0, parts).Select(part => ThreadTeam.Share(length, part, parts)),
                ];
                Assert.Equal([.. shares.Select(share => share.From), length], [0, .. shares.Select(share => share.To)]);
                Assert.All(shares, share => Assert.True(share.From <= share.To));
            }
        }
    }

    [Fact]
    public void EveryPartRunsOnceForConcurrentAndNestedCallers() => Parallel.For(0, 2000, call =>
        {
            int[] runs = new int[2 * (1 + call % 7)];
            Run(runs.Length / 2, outer => Run(2, inner => Interlocked.Increment(ref runs[2 * outer + inner])));
            Assert.All(runs, count => Assert.Equal(1, count));
        });

    [Fact]
    public void OneThreadMeansOnePart()
    {
        using var scope = new ComputeScope(threads: 1);
        Assert.Equal(1, ThreadTeam.PartsFor(1e15, 1));
    }

    [Fact]
    public void PartsSeeTheCallersSettings()
    {
        using var scope = new ComputeScope(5, Backend.Managed);
        Run(16, _ =>
        {
            Thread.Sleep(1);
            Assert.Equal(new(5, Backend.Managed), ComputeScope.Current);
        });
    }

    [Fact]
    public void AFailureReachesTheCallerAndTheTeamGoesOn()
    {
        for (int failing = 0; failing < 4; failing++)
            Assert.Throws<DivideByZeroException>(() => Run(4, part => _ = 1 / (part - failing)));
        int runs = 0;
        Run(4, _ => Interlocked.Increment(ref runs));
        Assert.Equal(4, runs);
    }

    private static void Run(int parts, Action<int> action)
    {
        var job = new Job(action);
        ThreadTeam.Run(ref job, parts);
    }

    private readonly struct Job(Action<int> action) : IParallelJob
    {
        public void Run(int part, int parts) => action(part);
    }
}
