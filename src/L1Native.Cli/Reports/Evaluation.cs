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

    private readonly Totals? totals;

    /// <summary>Null unless the model is logistic.</summary>
    private readonly ConfusionTable? confusion;

    private Evaluation(
        SavedModel saved,
        DataSet data,
        double[] allTargets,
        int[] allUnseen,
        double[]? allWeights,
        double threshold
    )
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
        double[] entries = data.Entries is { } times ? Array.ConvertAll(scored, row => times.Span[row]) : [];
        int[] strata = data.Strata is { } places ? Array.ConvertAll(scored, row => places.Span[row]) : [];
        double scoredWeight = weights.Sum();
        double unseenWeight = unseen.Sum(WeightOf);

        totals = rows > 0 ? Totals.Of(model, data, scored, allWeights) : null;
        if (model.Loss.Link == LinkFunction.Logit)
            confusion = ConfusionTable.Of(predictions, targets, threshold, weights);

        double Measure(Score score)
        {
            double value =
                scoredWeight > 0 ? score.Measure(predictions, targets, weights, entries, strata) : double.NaN;
            if (score == Score.ErrorRate && confusion is { } cells)
                value = cells.ErrorRate;
            if (score != Score.ErrorRate || unseenWeight == 0)
                return value;
            return scoredWeight > 0 ? (value * scoredWeight + unseenWeight) / (scoredWeight + unseenWeight) : 1;
        }

        scores = [.. ScoresFor(saved).Select(score => (score.Name, Measure(score)))];
        if (confusion is { } table)
            scores = [.. scores, ("precision", table.Precision), ("recall", table.Recall)];
    }

    /// <summary>Null if no row has a target. Without weights, each row counts alike.</summary>
    public static Evaluation? Of(SavedModel saved, DataSet data, double[]? weights, double threshold)
    {
        RegressionModel model = saved.Model;
        int[] all = [.. Enumerable.Range(0, data.Target.Length)];
        double[] targets = Array.ConvertAll(all, row => TargetOf(model, data, row));

        // The data may also have a class that the model lacks though its schema does not.
        bool IsOtherClass(int row) =>
            !model.Classes.IsEmpty && double.IsNaN(targets[row]) && !double.IsNaN(data.Target.Span[row]);
        int[] unseen = [.. data.UnseenClassRows, .. all.Where(IsOtherClass)];
        bool hasTargets = targets.Any(double.IsFinite) || unseen.Length > 0;
        return hasTargets ? new Evaluation(saved, data, targets, unseen, weights, threshold) : null;
    }

    public override string ToString()
    {
        string figures = totals is { AreKnown: true } ? $"{Words.Scores(scores)}; {totals}" : Words.Scores(scores);
        string weighting = isWeighted ? ", under their weights" : "";
        string leftOut = badWeights > 0 ? $" {Words.Count(badWeights, "row")} had no usable weight." : "";
        if (unseenRows > 0)
        {
            leftOut +=
                $" The model has never seen the class of {Words.Count(unseenRows, "row")}. "
                + "The error rate counts each as wrong, and the other scores leave them out.";
        }

        string count = Words.Count(rows + unseenRows, "row");
        return $"On the {count} with a target{weighting}: {figures}.{leftOut}";
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteStartObject("scores");
        json.WriteNumber("rows", rows);
        if (unseenRows > 0)
            json.WriteNumber("unseenClassRows", unseenRows);
        foreach ((string name, double value) in scores)
            json.Number(name, value);
        totals?.WriteJson(json);
        json.WriteEndObject();
        if (confusion is not { } table)
            return;

        json.WriteStartObject("confusion");
        json.Number("truePositives", table.TruePositives);
        json.Number("falsePositives", table.FalsePositives);
        json.Number("falseNegatives", table.FalseNegatives);
        json.Number("trueNegatives", table.TrueNegatives);
        json.WriteEndObject();
    }

    /// <summary>Takes the negative label and the positive one.</summary>
    public void WriteConfusion(TextWriter output, IReadOnlyList<string> labels)
    {
        if (confusion is not { } cells)
            return;

        (string negative, string positive) = (Words.Name(labels[0]), Words.Name(labels[1]));
        var table = TextTable.WithHeadings(
            Column.Left(""),
            Column.Right($"Labelled {positive}"),
            Column.Right($"Labelled {negative}")
        );
        table.Add($"Truly {positive}", Amount(cells.TruePositives), Amount(cells.FalseNegatives));
        table.Add($"Truly {negative}", Amount(cells.FalsePositives), Amount(cells.TrueNegatives));
        table.Write(output);
    }

    private static string Amount(double weight) => double.IsInteger(weight) ? $"{weight:N0}" : Words.Number(weight);

    /// <summary>A deviance would be of the target's function, and the scores are of the target itself.</summary>
    private static IReadOnlyList<Score> ScoresFor(SavedModel saved) =>
        saved.Schema.TargetFunction is null
            ? Score.AllFor(saved.Model.Loss)
            : [Score.MeanSquaredError, Score.MeanAbsoluteError];

    /// <summary>A row's target as a score takes it, or NaN.</summary>
    private static double TargetOf(RegressionModel model, DataSet data, int row)
    {
        double target = data.Target.Span[row];
        bool hasNoExposure = data.Offsets?.Span[row] == double.NegativeInfinity;
        bool isNeverAtRisk = data.Entries is { } entries && !(entries.Span[row] < target);
        if (hasNoExposure || isNeverAtRisk || data.Strata?.Span[row] < 0)
            return double.NaN;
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
