using System.Diagnostics;
using L1Native.IO;

namespace L1Native.Bench.Soak;

/// <summary>
/// Makes thousands of mixed calls on several threads, and cancels, disposes or abandons some at random. Every call that
/// finishes must give its serial result, and neither memory nor handles may grow from round to round.
/// </summary>
public static class SoakRun
{
    private const int Rounds = 5;
    private const int Callers = 4;

    /// <summary>One call in this many gets each kind of disturbance.</summary>
    private const int DisturbanceOdds = 6;
    private const int LongestDelayMilliseconds = 30;

    // The runtime's own threads, code and caches may add this much after the first round.
    private const long MostHeapGrowth = 16 << 20;
    private const int MostHandleGrowth = 8;

    public static bool Print(Effort effort)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("l1native-soak-");
        try
        {
            return RunRounds(SoakCases.WriteTo(folder.FullName), effort, folder.FullName);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static bool RunRounds(List<SoakCase> cases, Effort effort, string folder)
    {
        var table = Table.Saved(
            "soak",
            effort,
            "Round | Same | Cancelled | Disposed | Wrong | Heap, MB | Resident, MB | Handles | Mappings"
        );
        int calls = effort.Pick(quick: 40, full: 600);
        Footprint? first = null;
        bool passes = true;
        for (int round = 0; round < Rounds; round++)
        {
            var endings = new Ending[calls];
            int firstSeed = round * calls;
            Parallel.For(0, calls, new() { MaxDegreeOfParallelism = Callers }, call =>
                endings[call] = Call(cases, new Random(firstSeed + call))
            );

            var now = Footprint.Measure(folder);
            first ??= now;
            int Count(Ending kind) => endings.Count(ending => ending == kind);
            table.Row(
                round + 1,
                Count(Ending.Same),
                Count(Ending.Cancelled),
                Count(Ending.Disposed),
                Count(Ending.Wrong),
                now.Heap / Units.Megabyte,
                now.Resident / Units.Megabyte,
                now.Handles,
                now.Mappings
            );

            bool isFlat = now.Heap <= first.Heap + MostHeapGrowth && now.Handles <= first.Handles + MostHandleGrowth;
            passes &= Count(Ending.Wrong) == 0 && isFlat && now.Mappings == 0;
        }

        return passes;
    }

    private static Ending Call(List<SoakCase> cases, Random random)
    {
        SoakCase chosen = cases[random.Next(cases.Count)];
        DataSet data = chosen.Open();
        using var source = new CancellationTokenSource();
        Action? disturb = random.Next(DisturbanceOdds) switch
        {
            0 => source.Cancel,
            1 => data.Dispose,
            _ => null,
        };

        // A thread of its own disturbs the call, since the pool's are all busy.
        int delay = random.Next(LongestDelayMilliseconds);
        var disturber = new Thread(() =>
        {
            Thread.Sleep(disturb is null ? 0 : delay);
            disturb?.Invoke();
        });
        disturber.Start();
        Ending ending = chosen.Run(data, source.Token);
        disturber.Join();

        bool isAbandoned = random.Next(DisturbanceOdds) == 0;
        if (!isAbandoned)
            data.Dispose();
        return ending;
    }

    /// <summary>
    /// What the process holds after a collection. Mappings of the folder's files are counted only on Linux.
    /// </summary>
    private sealed record Footprint(long Heap, long Resident, int Handles, int Mappings)
    {
        public static Footprint Measure(string folder)
        {
            long heap = GC.GetTotalMemory(forceFullCollection: true);
            using var process = Process.GetCurrentProcess();
            IEnumerable<string> maps = OperatingSystem.IsLinux() ? File.ReadLines("/proc/self/maps") : [];
            return new(
                heap,
                process.WorkingSet64,
                process.HandleCount,
                maps.Count(line => line.Contains(folder, StringComparison.Ordinal))
            );
        }
    }
}
