using System.Text.Json;

namespace L1Native.Cli;

/// <summary>How well a model predicts those rows of a file that have a target, under any weights.</summary>
internal sealed class Evaluation
{
    private readonly (string Name, double Value)[] scores;
    private readonly int rows;
    private readonly bool isWeighted;

    /// <summary>The rows that have a target, but a weight that is missing or negative.</summary>
    private readonly int badWeights;

    /// <summary>The rows whose class the model lacks. They are errors, and no other score can judge them.</summary>
    private readonly int unseenRows;

    private Evaluation(SavedModel saved, DataSet data, double[] allTargets, int[] allUnseen, double[]? allWeights)
    {
        RegressionModel model = saved.Model;
        double WeightOf(int row) => allWeights?[row] ?? 1;
        bool HasWeight(int row) => WeightOf(row) is >= 0 and < double.PositiveInfinity;
        int[] known = [.. Enumerable.Range(0, allTargets.Length).Where(row => double.IsFinite(allTargets[row]))];
        int[] scored = Array.FindAll(known, HasWeight);
        int[] unseen = Array.FindAll(allUnseen, HasWeight);
        rows = scored.Length;
        unseenRows = unseen.Length;
        badWeights = known.Length + allUnseen.Length - rows - unseenRows;
        isWeighted = allWeights is not null;

        int width = model.Intercepts.Length;
        double[] all = model.Loss.Ties is null ? Fitted.InTargetUnits(saved, data) : Risks(Fitted.Linear(model, data));
        double[] predictions = [.. scored.SelectMany(row => new ArraySegment<double>(all, row * width, width))];
        double[] targets = Array.ConvertAll(scored, row => allTargets[row]);
        double[] weights = Array.ConvertAll(scored, WeightOf);
        double scoredWeight = weights.Sum();
        double unseenWeight = unseen.Sum(WeightOf);

        double Measure(Score score)
        {
            double value = scoredWeight > 0 ? score.Measure(predictions, targets, weights) : double.NaN;
            if (score != Score.ErrorRate || unseenWeight == 0)
                return value;
            return scoredWeight > 0 ? (value * scoredWeight + unseenWeight) / (scoredWeight + unseenWeight) : 1;
        }

        scores = Array.ConvertAll(ScoresFor(saved), score => (score.Name, Measure(score)));
    }

    /// <summary>Null if no row has a target. Without weights, each row counts alike.</summary>
    public static Evaluation? Of(SavedModel saved, DataSet data, double[]? weights)
    {
        RegressionModel model = saved.Model;
        int[] all = [.. Enumerable.Range(0, data.Target.Length)];
        double[] targets = Array.ConvertAll(all, row => TargetOf(model, data, row));

        // The data may also have a class that the model lacks though its schema does not.
        bool IsOtherClass(int row) =>
            !model.Classes.IsEmpty && double.IsNaN(targets[row]) && !double.IsNaN(data.Target.Span[row]);
        int[] unseen = [.. data.UnseenClassRows, .. all.Where(IsOtherClass)];
        bool hasTargets = targets.Any(double.IsFinite) || unseen.Length > 0;
        return hasTargets ? new Evaluation(saved, data, targets, unseen, weights) : null;
    }

    public override string ToString()
    {
        IEnumerable<string> figures = scores
            .Where(score => double.IsFinite(score.Value))
            .Select(score => $"{score.Name} {Words.Number(score.Value, Digits.Score)}")
            .DefaultIfEmpty("no score is defined");
        string weighting = isWeighted ? ", under their weights" : "";
        string leftOut = badWeights > 0 ? $" {Words.Count(badWeights, "row")} had no usable weight." : "";
        if (unseenRows > 0)
        {
            leftOut +=
                $" The model has never seen the class of {Words.Count(unseenRows, "row")}. "
                + "The error rate counts each as wrong, and the other scores leave them out.";
        }

        string count = Words.Count(rows + unseenRows, "row");
        return $"On the {count} with a target{weighting}: {string.Join(", ", figures)}.{leftOut}";
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteStartObject("scores");
        json.WriteNumber("rows", rows);
        if (unseenRows > 0)
            json.WriteNumber("unseenClassRows", unseenRows);
        foreach ((string name, double value) in scores)
            json.Number(name, value);
        json.WriteEndObject();
    }

    private static Score[] ScoresFor(SavedModel saved)
    {
        // The deviance belongs to a function of the target, and the scores are of the target itself.
        if (saved.Schema.TargetFunction is not null)
            return [Score.MeanSquaredError, Score.MeanAbsoluteError];

        Loss loss = saved.Model.Loss;
        if (loss.Ties is not null)
            return [Score.Deviance(loss), Score.Concordance];

        Score[] ofMeans = [Score.Deviance(loss), Score.MeanSquaredError, Score.MeanAbsoluteError];
        if (loss.Link == LinkFunction.Logit)
            return [.. ofMeans, Score.Auc, Score.ErrorRate];
        return loss.Link == LinkFunction.Softmax ? [.. ofMeans, Score.ErrorRate] : ofMeans;
    }

    /// <summary>A row's target as a score takes it, or NaN.</summary>
    private static double TargetOf(RegressionModel model, DataSet data, int row)
    {
        double target = data.Target.Span[row];
        if (model.Loss.Link == LinkFunction.Logit)
            return Math.Clamp(target, 0, 1);
        if (model.Loss.Link == LinkFunction.Softmax)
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
