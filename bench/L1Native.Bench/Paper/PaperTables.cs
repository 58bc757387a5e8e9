namespace L1Native.Bench.Paper;

/// <summary>Repeats the paper's two tables, with its own value in brackets after each of ours.</summary>
public sealed class PaperTables(Effort effort)
{
    /// <summary>How long to wait when other runs have claimed all the work that is left.</summary>
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(1);

    private readonly PublishedMeans published = new();

    /// <summary>Where the trials are kept, and resumed from.</summary>
    public required string Folder { get; init; }

    /// <summary>Every row solves seeds 1, 2 and so on, until it has this many trials or has spent its budget.</summary>
    public required int Trials { get; init; }

    public required double BudgetSeconds { get; init; }

    /// <summary>The one method to run beside Auto, or null for all.</summary>
    public string? OnlyMethod { get; init; }

    /// <summary>The start of the keys of the cells to run, or null for all.</summary>
    public string? CellPrefix { get; init; }

    private int TrialCount => effort.Pick(quick: 1, full: Trials);

    public int Print()
    {
        List<TrialLog> logs = [.. ChosenLogs()];
        if (logs.Count == 0)
        {
            Console.Error.WriteLine($"No cell of the tables starts with {CellPrefix}: expected one such as 20,256,12.");
            return ExitCode.BadInput;
        }

        Directory.CreateDirectory(Folder);
        RunTrials(logs);

        CsvFile file = CreateFile();
        foreach (IGrouping<Experiment, TrialLog> experiment in logs.GroupBy(log => log.Experiment))
        {
            Metric[] metrics = experiment.Key.Metrics;
            string titles = string.Join(" | ", metrics.Select(metric => metric.Title));
            var table = new Table($"dB | n | k | Method | Converged / trials | Above Auto | {titles}");
            foreach (Row row in experiment.Select(Summarise))
            {
                PrintRow(table, row, metrics);
                SaveRow(file, row);
            }
        }

        return ExitCode.Passed;
    }

    private IEnumerable<TrialLog> ChosenLogs() =>
        from experiment in Experiment.Both
        from cell in experiment.Cells(effort)
        where CellPrefix is null || cell.Matches(CellPrefix)
        from method in experiment.MethodsFor(cell).Append(Experiment.Auto)
        where OnlyMethod is null || method == OnlyMethod || method == Experiment.Auto
        select new TrialLog(Folder, experiment, cell, method);

    /// <summary>Always adds to a row with the fewest trials, so that a run which is stopped leaves them even.</summary>
    private void RunTrials(List<TrialLog> logs)
    {
        while (true)
        {
            TrialLog[] unfinished = [.. logs.Where(log => WantsMore(log, log.Read())).OrderBy(log => log.Read().Count)];
            if (unfinished.Length == 0)
                return;
            if (!unfinished.Any(log => log.TryAdd(done => WantsMore(log, done))))
                Thread.Sleep(Pause);
        }
    }

    private bool WantsMore(TrialLog log, List<LoggedTrial> done)
    {
        bool hasBudget =
            done.Count == 0 || log.Method == Experiment.Auto || done.Sum(trial => trial.Seconds) < BudgetSeconds;
        return hasBudget && done.Count < TrialCount;
    }

    private Row Summarise(TrialLog log)
    {
        List<LoggedTrial> trials = [.. log.Read().Take(TrialCount)];
        if (log.Method == Experiment.Auto)
            return new(log.Cell, log.Method, trials, AboveAuto: null);

        List<LoggedTrial> auto = new TrialLog(Folder, log.Experiment, log.Cell, Experiment.Auto).Read();
        double excess = trials.Zip(auto, (trial, best) => trial.Objective / best.Objective - 1).Average();
        return new(log.Cell, log.Method, trials, excess);
    }

    private void PrintRow(Table table, Row row, Metric[] metrics)
    {
        string converged = $"{row.Converged} / {row.Trials.Count}";
        IEnumerable<string> means = metrics.Select(metric => FormatBesidePublished(row, metric));
        table.Row([.. row.Label, converged, row.AboveAuto, .. means]);
    }

    private string FormatBesidePublished(Row row, Metric metric)
    {
        string ours = Table.Format(row.Mean(metric));
        double? theirs = published.Find(row.Cell, row.Method, metric);
        return theirs is null ? ours : $"{ours} ({Table.Format(theirs)})";
    }

    private CsvFile CreateFile()
    {
        List<string> titles = ["dB", "n", "k", "Method", "Converged", "Trials", "Above Auto"];
        foreach (Metric metric in Metric.All)
            titles.AddRange(metric.Title, $"{metric.Title} (paper)");
        return CsvFile.Create("paper-tables", effort, titles);
    }

    private void SaveRow(CsvFile file, Row row)
    {
        List<object?> cells = [.. row.Label, row.Converged, row.Trials.Count, row.AboveAuto];
        foreach (Metric metric in Metric.All)
            cells.AddRange(row.Mean(metric), published.Find(row.Cell, row.Method, metric));
        file.Row(cells);
    }

    /// <summary>One method's trials in one cell, with its objective's mean relative excess over Auto's.</summary>
    private sealed record Row(Cell Cell, string Method, List<LoggedTrial> Trials, double? AboveAuto)
    {
        public object[] Label => [Cell.Decibels, Cell.Columns, Cell.Nonzeros, Method];

        public int Converged => Trials.Count(trial => trial.Converged);

        public double Mean(Metric metric) => Trials.Average(trial => trial.Values[metric.Key]);
    }
}
