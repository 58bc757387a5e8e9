using System.Collections.Concurrent;
using System.Diagnostics;
using System.Diagnostics.Metrics;
using System.Globalization;
using L1Native.Tests.Distributed;

namespace L1Native.Tests.Service;

/// <summary>Listeners hear every test's calls, so these keep only what happens under their own activity.</summary>
public sealed class ReportingTests : IDisposable
{
    private readonly Activity request = new Activity("request").Start();
    private readonly ConcurrentQueue<Activity> activities = [];
    private readonly ConcurrentQueue<(string Name, double Value, object? Status)> measurements = [];
    private readonly ActivityListener tracer;
    private readonly MeterListener meter = new();

    public ReportingTests()
    {
        tracer = new ActivityListener
        {
            ShouldListenTo = source => source.Name == "L1Native",
            Sample = (ref options) => IsOurs ? ActivitySamplingResult.AllData : ActivitySamplingResult.None,
            ActivityStopped = activity =>
            {
                if (activity.TraceId == request.TraceId)
                    activities.Enqueue(activity);
            },
        };
        meter.InstrumentPublished = (instrument, listener) =>
        {
            if (instrument.Meter.Name == "L1Native")
                listener.EnableMeasurementEvents(instrument);
        };
        meter.SetMeasurementEventCallback<long>((instrument, value, tags, _) => Hear(instrument, value, tags));
        meter.SetMeasurementEventCallback<double>((instrument, value, tags, _) => Hear(instrument, value, tags));
        ActivitySource.AddActivityListener(tracer);
        meter.Start();
    }

    private bool IsOurs => Activity.Current?.TraceId == request.TraceId;

    public void Dispose()
    {
        meter.Dispose();
        tracer.Dispose();
        request.Dispose();
    }

    [Fact]
    public void ACrossValidatedFitIsOneActivityAndOneDuration()
    {
        Activity.Current = request;
        FitResult fit = Sample.Of("poisson").Fit();

        Activity activity = Assert.Single(activities);
        Assert.Equal(
            ("L1Native.fit", request, ActivityStatusCode.Unset),
            (activity.OperationName, activity.Parent, activity.Status)
        );
        string[] tags = ["loss", "rows", "columns", "status", "lambda", "nonzeros", "gap"];
        Assert.Equal(
            ["poisson", 90, 12, "converged", fit.Lambda, fit.Nonzeros, fit.DualityGap],
            tags.Select(tag => activity.GetTagItem($"l1native.{tag}"))
        );
        Assert.Equal([1, -1], ValuesOf("active"));
        Assert.Equal([fit.Work.OperatorProducts], ValuesOf("products"));
        Assert.True(Assert.Single(ValuesOf("duration")) >= fit.Elapsed.TotalSeconds);
    }

    [Fact]
    public void StopsAndErrorsAreReported()
    {
        Activity.Current = request;
        Sample sample = Sample.Of("squared");
        sample.With(options => options with { TimeLimit = TimeSpan.Zero }).Path();
        Assert.Throws<ArgumentException>(() => Lasso.Fit(sample.Matrix, [1]));
        L1Solver.Minimize(new Problem(sample.Matrix, sample.Y, Loss.Squared, 1));

        Assert.Equal(["L1Native.path", "L1Native.fit", "L1Native.minimize"], activities.Select(a => a.OperationName));
        Assert.Equal(["time-limit", "error", null], activities.Select(activity => activity.StatusDescription));
        Assert.Equal(["time-limit", "error", "converged"], measurements.Select(heard => heard.Status).OfType<string>());
        Assert.Equal([1, -1, 1, -1, 1, -1], ValuesOf("active"));
        Assert.Same(request, Activity.Current);
    }

    [Fact]
    public void ResultsDescribeThemselvesInAnyCulture()
    {
        var commas = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        commas.NumberFormat.NumberDecimalSeparator = ",";
        CultureInfo.CurrentCulture = commas;
        DenseOperator x = DenseOperator.FromRows([
            [1, 1],
            [1, -1],
            [-1, 1],
            [-1, -1],
        ]);

        // The columns are orthogonal, so the effects 3 and 1 shrink by lambda.
        string fit = $"{Lasso.Fit(x, [4, 2, -2, -4], new() { Lambda = 1.5 })}";
        string path = $"{Lasso.Path(x, [4, 2, -2, -4], new() { PathCount = 5, MinRatio = 0.1 })}";
        FitResult study = Sample
            .Of("squared")
            .With(options => options with { Holdout = 0.4, Nested = true, Stability = 10, Folds = 3 })
            .Fit();

        Assert.StartsWith("Converged at lambda 1.5: objective 3.875, nonzeros 1, gap ", fit);
        Assert.EndsWith("\nsquared loss, lambda 1.5: z = 0 + 1.5 x1", fit);
        Assert.StartsWith("Converged: squared path, points 5, lambda 3 to 0.3, nonzeros 0 to 2, ", path);
        Assert.Matches(@"^Converged: folds 3, points \d+, best score 0\.\d+ ", $"{study.CrossValidation}");
        Assert.Matches(@"^held-out rows 36, .*mse 0\.\d+.*, intervals \d", $"{study.Holdout}");
        Assert.Matches(@"^column 0: [01]\.\d+, from 0\.\d+ to 1\.\d+$", $"{study.Holdout!.Intervals[0]}");
        Assert.StartsWith("nested score 0.0", $"{study.Nested}");
        Assert.Contains("of 12 columns reach a share of 0.75", $"{study.Stability}");
    }

    private IEnumerable<double> ValuesOf(string name) =>
        measurements.Where(heard => heard.Name == $"l1native.solve.{name}").Select(heard => heard.Value);

    private void Hear(Instrument instrument, double value, ReadOnlySpan<KeyValuePair<string, object?>> tags)
    {
        if (IsOurs)
            measurements.Enqueue(
                (instrument.Name, value, tags.ToArray().ToDictionary().GetValueOrDefault("l1native.status"))
            );
    }
}
