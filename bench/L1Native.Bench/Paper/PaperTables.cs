using System.Globalization;

namespace L1Native.Bench.Paper;

/// <summary>The paper's two tables on Student's t regression, with its own value in brackets after each of ours.</summary>
public static class PaperTables
{
    private static readonly Dictionary<string, string> Titles = new()
    {
        ["iterations"] = "Iterations",
        ["seconds"] = "Seconds",
        ["objective"] = "Objective",
        ["proximal"] = "‖G_t‖",
        ["subgradient"] = "‖g‖",
        ["weak"] = "‖g^ε‖",
        ["eigenvalue"] = "λmin(H)",
        ["scaledEigenvalue"] = "λmin(SHS)",
        ["operations"] = "Operations",
    };

    private static readonly Experiment[] Experiments =
    [
        new(
            [20, 40],
            [256, 512, 1024],
            ["HPGNCM", "PGN2CM"],
            [.. Titles.Keys],
            new() { Threads = 1, MaxIterations = 2_000_000 }
        ),
        new(
            [60, 80],
            [256, 512],
            ["L-BFGS", "FBS", "ProxNewton", "PGN2CM"],
            [.. Titles.Keys.Except(["proximal", "subgradient"])],
            new()
            {
                Threads = 1,
                MaxIterations = 1_000_000,
                Paper = new()
                {
                    Beta = 2,
                    NewtonBacktrack = 0.25,
                    CurvatureBacktrack = 0.25,
                },
            }
        ),
    ];

    public static IEnumerable<string> Methods =>
        Experiments.SelectMany(experiment => experiment.Methods).Append("Auto").Distinct();

    /// <summary>Every row solves seeds 1, 2 and so on, until it has its trials or has spent its budget.</summary>
    public static int Print(bool quick, int trials, double budget, string? only, string? prefix)
    {
        Dictionary<string, string> published = ReadPublished();
        bool any = false;
        foreach (Experiment whole in Experiments)
        {
            Experiment experiment = quick
                ? whole with
                {
                    Decibels = whole.Decibels[..1],
                    Sizes = whole.Sizes[..1],
                }
                : whole;
            Table? table = null;
            foreach (
                var cell in from decibels in experiment.Decibels
                from n in experiment.Sizes
                from share in quick ? [60] : (int[])[20, 40, 60]
                where
                    prefix is null || $"{decibels},{n},{n / share},".StartsWith($"{prefix},", StringComparison.Ordinal)
                select (decibels, n, k: n / share)
            )
            {
                table ??= new(
                    $"dB | n | k | Method | Converged / trials | Above Auto | {string.Join(" | ", experiment.Columns.Select(column => Titles[column]))}"
                );
                any = true;
                Problem[] problems =
                [
                    .. Enumerable
                        .Range(1, quick ? 1 : trials)
                        .Select(seed => Problem.Generate(cell.n, cell.k, cell.decibels, seed)),
                ];
                Trial.Solve("Auto", problems[0], experiment.Options); // Compiles it, which would outlast the solve.
                List<Dictionary<string, double>> auto = Run(
                    "Auto",
                    problems,
                    experiment.Options,
                    double.PositiveInfinity
                );
                foreach (string method in experiment.Methods.Where(method => method == (only ?? method)).Append("Auto"))
                {
                    List<Dictionary<string, double>> runs =
                        method == "Auto" ? auto : Run(method, problems, experiment.Options, budget);
                    double excess = runs.Zip(auto, (run, best) => run["objective"] / best["objective"] - 1).Average();
                    IEnumerable<string> means = experiment.Columns.Select(column =>
                        Table.Format(Mean(runs, column))
                        + (
                            published.GetValueOrDefault($"{cell.decibels},{cell.n},{cell.k},{method},{column}")
                                is string theirs
                                ? $" ({theirs})"
                                : ""
                        )
                    );
                    table.Row([
                        cell.decibels,
                        cell.n,
                        cell.k,
                        method,
                        $"{runs.Sum(run => run["converged"])} / {runs.Count}",
                        method == "Auto" ? "" : excess,
                        .. means,
                    ]);
                }
            }
        }

        if (!any)
            Console.Error.WriteLine($"No cell of the tables starts with {prefix}: expected one such as 20,256,12.");
        return any ? 0 : 2;
    }

    private static double Mean(List<Dictionary<string, double>> runs, string column) =>
        runs.Average(run => run[column]);

    private static List<Dictionary<string, double>> Run(
        string method,
        Problem[] problems,
        SolverOptions options,
        double budget
    )
    {
        var runs = new List<Dictionary<string, double>>();
        do runs.Add(Trial.Run(method, problems[runs.Count], options));
        while (runs.Count < problems.Length && runs.Sum(run => run["seconds"]) < budget);
        return runs;
    }

    /// <summary>Keyed by decibels, n, k, method and column.</summary>
    private static Dictionary<string, string> ReadPublished()
    {
        using var reader = new StreamReader(typeof(PaperTables).Assembly.GetManifestResourceStream("published.csv")!);
        string[][] lines =
        [
            .. reader
                .ReadToEnd()
                .Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
                .Where(line => line[0] != '#')
                .Select(line => line.Split(',')),
        ];
        return (
            from cells in lines[1..]
            from column in Enumerable.Range(4, cells.Length - 4)
            where cells[column] != ""
            select (
                $"{string.Join(',', cells[..4])},{lines[0][column]}",
                Table.Format(double.Parse(cells[column], CultureInfo.InvariantCulture))
            )
        ).ToDictionary();
    }

    private sealed record Experiment(
        int[] Decibels,
        int[] Sizes,
        string[] Methods,
        string[] Columns,
        SolverOptions Options
    );
}
