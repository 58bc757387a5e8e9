using MathNet.Numerics.Statistics;

namespace L1Native.Bench.Gating;

/// <summary>
/// Times the gate's workloads on two builds of the library. Both live in this process and take turns, so they meet the
/// same noise.
/// </summary>
public static class RevisionTimes
{
    public static int Compare(string revisionFolder, Effort effort)
    {
        if (!File.Exists(Path.Combine(revisionFolder, "L1Native.dll")))
        {
            Console.Error.WriteLine($"There is no L1Native.dll in {revisionFolder}.");
            return ExitCode.BadInput;
        }

        OrderedDictionary<string, Action> revisionJobs = LibraryBuild.LoadJobs(Path.GetFullPath(revisionFolder));
        OrderedDictionary<string, Action> treeJobs = LibraryBuild.LoadJobs(AppContext.BaseDirectory);
        var table = new Table("Workload | Revision, ms | Working tree, ms | Ratio | Middle half of the ratios");
        List<double> ratios = [];
        foreach (string name in revisionJobs.Keys.Intersect(treeJobs.Keys))
        {
            try
            {
                Round[] rounds = Interleave(revisionJobs[name], treeJobs[name], effort);
                PrintRow(table, name, rounds);
                ratios.Add(rounds.Select(round => round.Ratio).Median());
            }
            catch (Exception error) when (IsBeyondOneBuild(error))
            {
                table.Row(name, "", "", "not compared", error.Message);
            }
        }

        double mean = ratios.GeometricMean();
        Console.WriteLine(
            $"\nGeometric mean of {ratios.Count} ratios: {mean:F3}. Above 1, the working tree is slower."
        );
        return ratios.Count > 0 ? ExitCode.Passed : ExitCode.Failed;
    }

    /// <summary>One build did not converge, or lacks something that the workload uses.</summary>
    private static bool IsBeyondOneBuild(Exception error) =>
        error is InvalidOperationException or MissingMemberException or TypeLoadException;

    private static Round[] Interleave(Action revision, Action tree, Effort effort)
    {
        // The first runs make the data and compile the code.
        revision();
        tree();

        // The builds go first in turn, so the rounds come in pairs.
        double budget = effort.Pick(quick: 0, full: 0.02);
        var rounds = new Round[effort.Pick(quick: 4, full: 20)];
        for (int round = 0; round < rounds.Length; round += 2)
        {
            double[] revisionFirst = Timing.FastestOfEach(rounds: 1, budget, revision, tree);
            rounds[round] = new(Revision: revisionFirst[0], Tree: revisionFirst[1]);

            double[] treeFirst = Timing.FastestOfEach(rounds: 1, budget, tree, revision);
            rounds[round + 1] = new(Revision: treeFirst[1], Tree: treeFirst[0]);
        }

        return rounds;
    }

    private static void PrintRow(Table table, string name, Round[] rounds)
    {
        double[] ratios = [.. rounds.Select(round => round.Ratio)];
        table.Row(
            name,
            Units.Milliseconds(rounds.Select(round => round.Revision).Median()),
            Units.Milliseconds(rounds.Select(round => round.Tree).Median()),
            $"{ratios.Median():F2}",
            $"{ratios.LowerQuartile():F2} to {ratios.UpperQuartile():F2}"
        );
    }

    /// <summary>The seconds that each build took.</summary>
    private readonly record struct Round(double Revision, double Tree)
    {
        public double Ratio => Tree / Revision;
    }
}
