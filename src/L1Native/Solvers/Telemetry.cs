using System.Diagnostics;
using System.Diagnostics.Metrics;
using System.Text.Json;

namespace L1Native;

/// <summary>
/// One public call, as an activity and as measurements, both under the name L1Native. docs/services.md lists them for
/// users. Folds and other inner fits are part of their call.
/// </summary>
internal sealed class Telemetry : IDisposable
{
    private const string Name = "L1Native";

    private static readonly string? Version = typeof(Telemetry).Assembly.GetName().Version?.ToString(fieldCount: 3);
    private static readonly ActivitySource Source = new(Name, Version);
    private static readonly Meter Meter = new(Name, Version);

    private static readonly UpDownCounter<long> Active = Meter.CreateUpDownCounter<long>(
        "l1native.solve.active",
        unit: "{call}",
        description: "The calls that are running."
    );

    // The default buckets suit milliseconds, and a fit takes anything from one of those to an hour.
    private static readonly Histogram<double> Duration = Meter.CreateHistogram(
        "l1native.solve.duration",
        unit: "s",
        description: "The time of each call.",
        tags: null,
        new InstrumentAdvice<double> { HistogramBucketBoundaries = [0.001, 0.01, 0.1, 1, 10, 60, 600, 3600] }
    );

    private static readonly Counter<long> Products = Meter.CreateCounter<long>(
        "l1native.solve.products",
        unit: "{product}",
        description: "Products with a matrix, its transpose or some of its columns."
    );

    private readonly long start = Stopwatch.GetTimestamp();
    private readonly Activity? activity;
    private readonly TagList kind;
    private SolveStatus? status;

    /// <param name="operation">fit, path or minimize.</param>
    /// <param name="loss">Null for a function of the caller's own.</param>
    /// <param name="rows">Null likewise.</param>
    /// <param name="columns">The number of features or unknowns.</param>
    public Telemetry(string operation, Loss? loss, int? rows, int columns)
    {
        kind = new TagList { { "l1native.operation", operation }, { "l1native.loss", loss?.Name ?? "function" } };
        Active.Add(1, kind);
        if (!Source.HasListeners())
            return;

        activity = Source.StartActivity($"{Name}.{operation}", ActivityKind.Internal, parentContext: default, kind);
        activity?.SetTag("l1native.rows", rows).SetTag("l1native.columns", columns);
    }

    /// <summary>Records how the call ended, and the point that it ended at.</summary>
    public void Report(SolveStatus ending, WorkCounts work, SolveReport last)
    {
        status = ending;
        Products.Add(work.OperatorProducts, kind);
        activity
            ?.SetTag("l1native.lambda", last.Lambda)
            .SetTag("l1native.nonzeros", last.Nonzeros)
            .SetTag("l1native.objective", last.Objective)
            .SetTag("l1native.gap", last.DualityGap);
    }

    /// <summary>A call that has not reported has thrown.</summary>
    public void Dispose()
    {
        Active.Add(-1, kind);
        if (activity is null && !Duration.Enabled)
            return;

        string ending = status is null ? "error" : JsonNamingPolicy.KebabCaseLower.ConvertName($"{status}");
        Duration.Record(Stopwatch.GetElapsedTime(start).TotalSeconds, [.. kind, new("l1native.status", ending)]);
        activity?.SetTag("l1native.status", ending);
        if (status is not (SolveStatus.Converged or SolveStatus.Cancelled))
            activity?.SetStatus(ActivityStatusCode.Error, ending);
        activity?.Dispose();
    }
}
