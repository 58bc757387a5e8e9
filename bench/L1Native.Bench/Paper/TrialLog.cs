using System.Globalization;

namespace L1Native.Bench.Paper;

/// <summary>What is kept of a trial: whether it converged, and each of <see cref="Metric.All"/>.</summary>
public sealed record LoggedTrial(bool Converged, Dictionary<string, double> Values)
{
    public double Objective => Values["objective"];

    public double Seconds => Values["seconds"];
}

/// <summary>
/// The finished trials of one method in one cell, a line for each seed from 1. A run resumes from them, and several
/// runs can share the work, because a lock file keeps all but one from adding the next.
/// </summary>
public sealed class TrialLog(string folder, Experiment experiment, Cell cell, string method)
{
    private readonly string path = Path.Combine(folder, $"{cell.Key.Replace(',', '-')}-{method}.csv");

    public Experiment Experiment => experiment;

    public Cell Cell => cell;

    public string Method => method;

    public List<LoggedTrial> Read() => File.Exists(path) ? [.. File.ReadLines(path).Select(Parse)] : [];

    /// <summary>
    /// Runs the next seed if it is still wanted. Returns false if another run is at work on this log.
    /// </summary>
    public bool TryAdd(Func<List<LoggedTrial>, bool> wantsMore)
    {
        using FileStream? claim = TryClaim();
        if (claim is null)
            return false;

        List<LoggedTrial> done = Read();
        if (!wantsMore(done))
            return true;

        Problem problem = cell.Generate(seed: done.Count + 1);

        // Compiling the automatic solver would outlast its solve, so one solve goes untimed.
        if (method == Experiment.Auto)
            Trial.Solve(method, problem, experiment.Options);
        File.AppendAllLines(path, [Format(Trial.Run(method, problem, experiment.Options))]);
        return true;
    }

    private static string Format(Trial trial)
    {
        IEnumerable<string> values = Metric.All.Select(metric =>
            metric.Read(trial).ToString(CultureInfo.InvariantCulture)
        );
        return $"{trial.Finish.Converged},{string.Join(',', values)}";
    }

    private static LoggedTrial Parse(string line)
    {
        string[] cells = line.Split(',');
        IEnumerable<double> values = cells.Skip(1).Select(cell => double.Parse(cell, CultureInfo.InvariantCulture));
        return new LoggedTrial(
            bool.Parse(cells[0]),
            Metric.All.Select(metric => metric.Key).Zip(values).ToDictionary()
        );
    }

    private FileStream? TryClaim()
    {
        try
        {
            return new FileStream(path + ".lock", FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (IOException) when (File.Exists(path + ".lock"))
        {
            return null;
        }
    }
}
