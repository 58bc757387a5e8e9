using System.Text.Json;

namespace L1Native.IO;

/// <summary>
/// The objectives and work counts of named problems, to guard a solver's performance in CI. Unlike times, these barely
/// depend on the machine, if each solve has one thread and <see cref="Backend.Managed"/>.
/// </summary>
public sealed class PerformanceBaseline
{
    /// <summary>Far more than any solve costs, and still exact as a JSON number.</summary>
    private const double MostCost = Limits.ExactIntegers;

    private readonly OrderedDictionary<string, Measurement> measurements = [];

    /// <summary>Reads a baseline that <see cref="Save"/> wrote.</summary>
    /// <exception cref="DataFileException">The file is missing or broken, or is of a newer version.</exception>
    public static PerformanceBaseline Load(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        return JsonFile.Read(path, JsonFile.FirstVersion, Read);
    }

    /// <summary>Records a solve or a fit.</summary>
    /// <exception cref="ArgumentException">The name has been used.</exception>
    public void Add(string name, SolveReport result)
    {
        ArgumentNullException.ThrowIfNull(result);
        Add(name, result.Status, result.Objective, result.Work, allocatedBytes: 0);
    }

    /// <summary>Records any job, such as a path with the sum of its objectives. Its bytes may be left at 0.</summary>
    /// <exception cref="ArgumentException">The name has been used.</exception>
    public void Add(string name, SolveStatus status, double objective, WorkCounts work, long allocatedBytes)
    {
        ArgumentNullException.ThrowIfNull(name);
        ArgumentOutOfRangeException.ThrowIfNegative(allocatedBytes);
        Add(new Measurement(name, status, objective, Measurement.CostsOf(work, allocatedBytes)));
    }

    /// <summary>
    /// The figures that differ from a saved baseline's by more than rounding explains, with regressions first. One cost
    /// may grow by a quarter, the geometric mean of each over five or more problems by 5%, and an objective by a
    /// millionth.
    /// </summary>
    public IReadOnlyList<BaselineChange> Against(PerformanceBaseline saved)
    {
        ArgumentNullException.ThrowIfNull(saved);
        List<BaselineChange> changes = Margins.Compare(saved.measurements.Values, measurements.Values);
        return [.. changes.OrderByDescending(change => change.IsRegression)];
    }

    /// <summary>Writes the baseline as JSON.</summary>
    /// <exception cref="InvalidOperationException">A problem did not converge, so the old file is kept.</exception>
    /// <exception cref="DataFileException">The file cannot be written.</exception>
    public void Save(OutputFile file)
    {
        ArgumentNullException.ThrowIfNull(file);
        foreach ((string name, SolveStatus status, double objective, _) in measurements.Values)
        {
            if (status != SolveStatus.Converged || !double.IsFinite(objective))
                throw new InvalidOperationException($"'{name}' did not converge ({status}), so it can be no baseline.");
        }

        file.Write(stream => JsonFile.Write(stream, JsonFile.FirstVersion, indented: true, Write));
    }

    private static PerformanceBaseline Read(JsonValue root)
    {
        var baseline = new PerformanceBaseline();
        foreach (JsonValue problem in root["baseline"].Items)
        {
            long[] costs = [.. Measurement.CostNames.Select(name => ReadCost(problem[name]))];
            baseline.Add(
                new Measurement(problem["name"].Text, SolveStatus.Converged, problem["objective"].Number, costs)
            );
        }

        return baseline;
    }

    private static long ReadCost(JsonValue json) =>
        json.Number is >= 0 and <= MostCost && double.IsInteger(json.Number)
            ? (long)json.Number
            : throw json.Fault("must be a whole number, and not negative.");

    private void Add(Measurement measurement)
    {
        if (!measurements.TryAdd(measurement.Name, measurement))
            throw new ArgumentException($"The baseline has two problems named {Wording.Quote(measurement.Name)}.");
    }

    private void Write(Utf8JsonWriter writer)
    {
        writer.WriteStartArray("baseline");
        foreach (Measurement measurement in measurements.Values)
        {
            writer.WriteStartObject();
            writer.WriteString("name", measurement.Name);
            writer.WriteNumber("objective", measurement.Objective);
            foreach ((string name, long cost) in Measurement.CostNames.Zip(measurement.Costs))
                writer.WriteNumber(name, cost);
            writer.WriteEndObject();
        }

        writer.WriteEndArray();
    }
}
