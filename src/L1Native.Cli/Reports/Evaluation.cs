using System.Text.Json;

namespace L1Native.Cli;

/// <summary>How well a model predicts those rows of a file that have a target. Each counts alike.</summary>
internal sealed class Evaluation
{
    private readonly (string Name, double Value)[] scores;
    private readonly int rows;

    private Evaluation(RegressionModel model, DataSet data, double[] allTargets)
    {
        int width = model.Intercepts.Length;
        double[] all = model.Loss.Ties is null ? Fitted.Means(model, data) : Risks(Fitted.Linear(model, data));
        int[] known = [.. Enumerable.Range(0, allTargets.Length).Where(row => double.IsFinite(allTargets[row]))];
        double[] predictions = [.. known.SelectMany(row => new ArraySegment<double>(all, row * width, width))];
        double[] targets = Array.ConvertAll(known, row => allTargets[row]);
        double[] weights = Array.ConvertAll(known, _ => 1.0);

        rows = known.Length;
        scores = Array.ConvertAll(ScoresFor(model.Loss), score =>
            (score.Name, score.Measure(predictions, targets, weights))
        );
    }

    /// <summary>Null if no row has a target.</summary>
    public static Evaluation? Of(RegressionModel model, DataSet data)
    {
        double[] targets = [.. Enumerable.Range(0, data.Target.Length).Select(row => TargetOf(model, data, row))];
        return targets.Any(double.IsFinite) ? new Evaluation(model, data, targets) : null;
    }

    public override string ToString()
    {
        IEnumerable<string> figures = scores
            .Where(score => double.IsFinite(score.Value))
            .Select(score => $"{score.Name} {Words.Number(score.Value, Digits.Score)}");
        return $"On the {Words.Count(rows, "row")} with a target: {string.Join(", ", figures)}.";
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteStartObject("scores");
        json.WriteNumber("rows", rows);
        foreach ((string name, double value) in scores)
            json.Number(name, value);
        json.WriteEndObject();
    }

    private static Score[] ScoresFor(Loss loss)
    {
        if (loss.Ties is not null)
            return [Score.Deviance(loss), Score.Concordance];

        Score[] ofMeans = [Score.Deviance(loss), Score.MeanSquaredError, Score.MeanAbsoluteError];
        if (loss == Loss.Logistic)
            return [.. ofMeans, Score.Auc, Score.ErrorRate];
        return loss == Loss.Multinomial ? [.. ofMeans, Score.ErrorRate] : ofMeans;
    }

    /// <summary>A row's target as a score takes it, or NaN.</summary>
    private static double TargetOf(RegressionModel model, DataSet data, int row)
    {
        double target = data.Target.Span[row];
        if (model.Loss == Loss.Logistic)
            return Math.Clamp(target, 0, 1);
        if (model.Loss == Loss.Multinomial)
            return !double.IsNaN(target) && model.Classes.IndexOf(target) is >= 0 and int place ? place : double.NaN;
        if (model.Loss.Ties is null)
            return target;

        return (data.Events?.Span[row], target) switch
        {
            (1, >= 0) => target,
            (0, >= 0) => -target,
            _ => double.NaN,
        };
    }

    /// <summary>Only the risks' ratios matter, so they are taken from the highest, and cannot overflow.</summary>
    private static double[] Risks(double[] linear)
    {
        double highest = linear.Max();
        return Array.ConvertAll(linear, z => Math.Exp(z - highest));
    }
}
