using System.Reflection;
using System.Runtime.Loader;
using MathNet.Numerics.Statistics;

namespace L1Native.Bench.Gating;

/// <summary>Times the gate's workloads on two builds of the library. Both live in this process and take turns, so they meet the same noise.</summary>
public static class RevisionTimes
{
    public static int Compare(string otherFolder, bool quick)
    {
        if (!File.Exists(Path.Combine(otherFolder, "L1Native.dll")))
        {
            Console.Error.WriteLine($"There is no L1Native.dll in {otherFolder}.");
            return 2;
        }

        var table = new Table("Workload | Revision, ms | Working tree, ms | Ratio | Middle half of the ratios");
        var ratios = new List<double>();
        foreach (
            var ((name, other), (_, ours)) in Load(Path.GetFullPath(otherFolder)).Zip(Load(AppContext.BaseDirectory))
        )
        {
            try
            {
                (double Other, double Ours)[] pairs = Interleave(other, ours, quick ? 4 : 20, quick ? 0 : 0.02);
                double[] spread = [.. pairs.Select(pair => pair.Ours / pair.Other)];
                ratios.Add(spread.Median());
                table.Row(
                    name,
                    1e3 * pairs.Select(pair => pair.Other).Median(),
                    1e3 * pairs.Select(pair => pair.Ours).Median(),
                    $"{ratios[^1]:F2}",
                    $"{spread.LowerQuartile():F2} to {spread.UpperQuartile():F2}"
                );
            }
            catch (Exception error)
                when (error is InvalidOperationException or MissingMemberException or TypeLoadException)
            {
                table.Row(name, "", "", "not compared", error.Message);
            }
        }

        Console.WriteLine(
            $"\nGeometric mean of {ratios.Count} ratios: {ratios.GeometricMean():F3}. Above 1, the working tree is slower."
        );
        return ratios.Count > 0 ? 0 : 1;
    }

    /// <summary>Uses only the framework's types, which the two builds share.</summary>
    public static (string Name, Action Run)[] Jobs() =>
        [.. Workloads.All().Select(workload => (workload.Name, (Action)workload.Finish))];

    private static (double Other, double Ours)[] Interleave(Action other, Action ours, int rounds, double budget)
    {
        other();
        ours();
        var pairs = new (double, double)[rounds];
        for (int round = 0; round < rounds; round++)
        {
            bool otherFirst = round % 2 == 0;
            double[] times = Timing.Fastest(1, budget, otherFirst ? [other, ours] : [ours, other]);
            pairs[round] = otherFirst ? (times[0], times[1]) : (times[1], times[0]);
        }

        return pairs;
    }

    private static (string Name, Action Run)[] Load(string libraryFolder)
    {
        Assembly harness = new BuildContext(libraryFolder).LoadFromAssemblyPath(
            typeof(RevisionTimes).Assembly.Location
        );
        return ((string, Action)[])
            harness.GetType(typeof(RevisionTimes).FullName!)!.GetMethod(nameof(Jobs))!.Invoke(null, null)!;
    }

    private sealed class BuildContext(string folder) : AssemblyLoadContext
    {
        protected override Assembly? Load(AssemblyName assemblyName)
        {
            string path = Path.Combine(folder, $"{assemblyName.Name}.dll");
            return assemblyName.Name!.StartsWith("L1Native", StringComparison.Ordinal) && File.Exists(path)
                ? LoadFromAssemblyPath(path)
                : null;
        }
    }
}
