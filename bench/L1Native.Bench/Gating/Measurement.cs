using System.Globalization;

namespace L1Native.Bench.Gating;

/// <summary>What a workload reaches and costs. The costs follow the order of <see cref="CostNames"/>.</summary>
public sealed record Measurement(string Name, SolveStatus Status, double Objective, IReadOnlyList<long> Costs)
{
    public static IReadOnlyList<string> CostNames { get; } =
    ["gradients", "hessianVectors", "products", "passes", "oracleCalls", "factorizations", "sweeps", "bytes"];

    private static string Header => $"workload\tobjective\t{string.Join('\t', CostNames)}";

    public static Measurement Take(Workload workload)
    {
        // The first run makes the data and fills the solver's pools.
        RunReport report = workload.Run();
        long bytes = Timing.Allocated(() => workload.Run());
        WorkCounts work = report.Work;
        return new(
            workload.Name,
            report.Status,
            report.Objective,
            [
                work.Gradients,
                work.HessianVectors,
                work.OperatorProducts,
                work.Passes,
                work.OracleCalls,
                work.Factorizations,
                work.Sweeps,
                bytes,
            ]
        );
    }

    /// <summary>Writes a tab-separated line for each, which makes a renewal easy to review.</summary>
    public static void Save(string path, IEnumerable<Measurement> measurements) =>
        File.WriteAllLines(
            path,
            [
                Header,
                .. measurements.Select(m =>
                    string.Create(
                        CultureInfo.InvariantCulture,
                        $"{m.Name}\t{m.Objective:G10}\t{string.Join('\t', m.Costs)}"
                    )
                ),
            ]
        );

    /// <exception cref="FormatException">The file is not one that <see cref="Save"/> writes.</exception>
    public static IReadOnlyList<Measurement> Load(string path)
    {
        string[] lines = File.ReadAllLines(path);
        if (lines.FirstOrDefault() != Header)
            throw new FormatException("Its first line does not name today's columns.");
        return
        [
            .. lines
                .Skip(1)
                .Select(line => line.Split('\t'))
                .Select(
                    (cells, row) =>
                        cells.Length != CostNames.Count + 2
                            ? throw new FormatException(
                                $"Line {row + 2} has {cells.Length} entries: expected {CostNames.Count + 2}."
                            )
                            : new Measurement(
                                cells[0],
                                SolveStatus.Converged,
                                double.Parse(cells[1], CultureInfo.InvariantCulture),
                                Array.ConvertAll(cells[2..], long.Parse)
                            )
                ),
        ];
    }
}
