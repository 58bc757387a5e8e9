using System.Text.Json;

namespace L1Native.Cli;

/// <summary>
/// The weighted total of some rows' counts, amounts, positive labels or events, and what a model expects of it.
/// </summary>
internal sealed record Totals(double Actual, double Expected)
{
    /// <summary>Those of the rows that were fitted. Every rank must call it.</summary>
    public static Totals? OfFit(FitResult fit, Regression regression)
    {
        IEnumerable<int> rows = Enumerable.Range(0, regression.Data.Features.Rows);
        if (Of(fit.Model, regression.Data, fit.Holdout is null ? rows : rows.Except(fit.Holdout.Rows)) is not { } own)
            return null;

        double[] totals = regression.AddOverRanks([own.Actual, own.Expected]);
        return new Totals(totals[0], totals[1]);
    }

    /// <summary>Null unless the model's coefficients stand for ratios. The weights are by default the data's.</summary>
    public static Totals? Of(RegressionModel model, DataSet data, IEnumerable<int> rows, double[]? weights = null)
    {
        if (Ratios.NameFor(model.Loss) is null || data.Schema.TargetFunction is not null)
            return null;

        bool isCox = model.Loss.Ties is not null;
        ReadOnlySpan<double> outcomes = isCox ? data.Events!.Value.Span : data.Target.Span;
        double[] expected = isCox ? ExpectedEvents(model, data) : Fitted.Means(model, data);
        double actualSum = 0;
        double expectedSum = 0;
        foreach (int row in rows)
        {
            double weight = weights?[row] ?? data.Weights?.Span[row] ?? 1;
            if (weight == 0)
                continue;

            actualSum += weight * outcomes[row];
            expectedSum += weight * expected[row];
        }
        return new Totals(actualSum, expectedSum);
    }

    /// <summary>A row's stratum may lack a baseline, and then their ratio means nothing.</summary>
    public bool AreKnown => double.IsFinite(Expected) && Expected > 0;

    public override string ToString() =>
        $"actual {Words.Number(Actual)} over expected {Words.Number(Expected)} is "
        + Words.Number(Actual / Expected, Digits.Score);

    public void WriteJson(Utf8JsonWriter json)
    {
        json.Number("actual", Actual);
        json.Number("expected", Expected);
    }

    /// <summary>Each row's cumulative hazard, from its entry to its time.</summary>
    private static double[] ExpectedEvents(RegressionModel model, DataSet data)
    {
        double[] expected = Fitted.Linear(model, data);
        for (int row = 0; row < expected.Length; row++)
        {
            BaselineHazard? baseline = Fitted.BaselineOf(model, data, row);
            double entry = data.Entries?.Span[row] ?? double.NegativeInfinity;
            double linear = expected[row];
            expected[row] = baseline is null
                ? double.NaN
                : baseline.CumulativeHazard(linear, data.Target.Span[row]) - baseline.CumulativeHazard(linear, entry);
        }
        return expected;
    }
}
