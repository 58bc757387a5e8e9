using System.Text.Json.Nodes;

namespace L1Native.Bench.Scaling;

/// <summary>
/// Times tall problems on one and two ranks of one thread each, and sets the times beside a cost model.
/// </summary>
internal sealed class RankFits(string tool, string folder, Effort effort)
{
    /// <summary>
    /// The least speed-up of the first job, which is bound by its arithmetic and so should nearly double.
    /// </summary>
    private const double LeastSpeedup = 1.6;

    /// <summary>The relative gap allowed between the objectives of one process and of two ranks.</summary>
    private const double ObjectiveTolerance = 1e-6;

    /// <summary>A run on this share of the rows is mostly the work that every rank repeats.</summary>
    private const double SmallShare = 1.0 / 16;

    private const int Rounds = 3;
    private const int PredictedRanks = 64;

    private static readonly Job[] Jobs =
    [
        new("logistic fit", Rows: 200_000, Columns: 1000, "logistic", "--lambda-ratio 0.003"),
        new("Huber cross-validation", Rows: 100_000, Columns: 100, "huber", "--count 20 --min-ratio 0.01 --folds 5"),
        new("logistic fit by PGN2CM", Rows: 50_000, Columns: 100, "logistic", "--lambda-ratio 0.01 --solver pgn2cm"),
    ];

    // These networks' figures are assumed, not measured.
    private static readonly Link Ethernet = new(Latency: 25e-6, BytesPerSecond: 1.1e9);
    private static readonly Link InfiniBand = new(Latency: 2e-6, BytesPerSecond: 11e9);

    private static readonly Cluster[] Clusters =
    [
        new("10 Gb Ethernet", Ethernet, RowGrowth: 1),
        new("100 Gb InfiniBand", InfiniBand, RowGrowth: 1),
        new("10 Gb Ethernet", Ethernet, RowGrowth: PredictedRanks),
        new("100 Gb InfiniBand", InfiniBand, RowGrowth: PredictedRanks),
    ];

    /// <summary>
    /// Returns whether the first job speeds up enough, and two ranks always reach the same objective.
    /// </summary>
    public bool Compare()
    {
        Link here = Link.MeasureHere();
        Console.WriteLine(
            $"Between two ranks here: {Units.Microseconds(here.Latency):F2} us a message, "
                + $"{here.BytesPerSecond / Units.Gigabyte:F1} GB/s."
        );

        string predictions = string.Join(" | ", Clusters.Select(cluster => cluster.Title));
        var table = new Table(
            $"Problem | Reductions | Bytes | W | R | 1 process | 2 ranks | Model, 2 ranks | Speed-up | {predictions}"
        );
        List<Runs> results = [];
        foreach (Job fullJob in Jobs)
        {
            Job job = fullJob with { Rows = fullJob.Rows / effort.Pick(quick: 4, full: 1) };
            Runs runs = Measure(job);
            PrintRow(table, job, runs, here);
            results.Add(runs);
        }

        bool isFastEnough = effort == Effort.Quick || results[0].Speedup >= LeastSpeedup;
        return isFastEnough && results.All(runs => runs.ObjectivesAgree);
    }

    private Runs Measure(Job job)
    {
        int nonzeros = job.Columns / 2;
        var problem = ProblemFiles.WriteDense(
            folder,
            job.Rows,
            job.Columns,
            nonzeros,
            ProblemFiles.ByColumns,
            job.Loss
        );
        string[] whole = Command(job, problem.WriteShards("whole", shards: 1, share: 1).FirstShard());
        string[] small = Command(job, problem.WriteShards("small", shards: 1, SmallShare).FirstShard());
        string[] halves = Command(job, problem.WriteShards("half", shards: 2, share: 1));
        string[] twoRanks = ProcessRun.UnderMpi(ranks: 2, [.. halves, "--mpi"]);

        // They take turns, so that noise falls on all alike.
        List<Runs> rounds = [];
        for (int round = 0; round < Rounds; round++)
            rounds.Add(new(ProcessRun.Of(whole), ProcessRun.Of(small), ProcessRun.Of(twoRanks)));

        ProcessRun Fastest(Func<Runs, ProcessRun> pick) => rounds.Select(pick).MinBy(run => run.SolveSeconds)!;
        return new(Fastest(runs => runs.Whole), Fastest(runs => runs.Small), Fastest(runs => runs.TwoRanks));
    }

    private string[] Command(Job job, ProblemFiles problem) =>
        [tool, "fit", .. problem.Arguments, .. job.Options.Split(' '), "--threads", "1", "--json"];

    private static void PrintRow(Table table, Job job, Runs runs, Link here)
    {
        JsonNode mpi = runs.TwoRanks.Json["mpi"]!;
        var traffic = new Traffic((long)mpi["reductions"]!, (long)mpi["bytes"]!);
        var model = CostModel.Fit(runs.Whole.SolveSeconds, runs.Small.SolveSeconds, SmallShare, traffic);
        table.Row([
            $"{job.Name}, {job.Rows:N0} x {job.Columns:N0}",
            traffic.Reductions,
            $"{traffic.Bytes / Units.Megabyte:F1} MB",
            Seconds(model.RowSeconds),
            Seconds(model.RepeatedSeconds),
            Seconds(runs.Whole.SolveSeconds),
            Seconds(runs.TwoRanks.SolveSeconds),
            Seconds(model.Predict(ranks: 2, here)),
            $"{runs.Speedup:F2}",
            .. Clusters.Select(cluster => Seconds(model.Predict(PredictedRanks, cluster.Link, cluster.RowGrowth))),
        ]);
    }

    private static string Seconds(double seconds) => $"{seconds:F2} s";

    private sealed record Job(string Name, int Rows, int Columns, string Loss, string Options);

    private sealed record Cluster(string Network, Link Link, int RowGrowth)
    {
        public string Title => $"Predicted on {PredictedRanks}, rows x {RowGrowth}, {Network}";
    }

    /// <summary>One process on all the rows, one on a small share of them, and two ranks on half each.</summary>
    private sealed record Runs(ProcessRun Whole, ProcessRun Small, ProcessRun TwoRanks)
    {
        public double Speedup => Whole.SolveSeconds / TwoRanks.SolveSeconds;

        public bool ObjectivesAgree
        {
            get
            {
                double alone = (double)Whole.Json["objective"]!;
                double together = (double)TwoRanks.Json["objective"]!;
                return Math.Abs(together - alone) <= ObjectiveTolerance * Math.Abs(alone);
            }
        }
    }
}
