using System.Text.Json;

namespace L1Native.Cli;

/// <summary>The result of fit.</summary>
internal sealed class FitReport(Regression regression, FitResult fit) : IReport
{
    // Every rank must take part in these, so they cannot wait until rank 0 prints.
    private readonly Outlier[] outliers = Outlier.Of(fit, regression);
    private readonly KeptTerm[] keptTerms = KeptTerm.AllOf(fit, regression);
    private readonly Totals? totals = Totals.OfFit(fit, regression);

    public OutputFile? PredictionsFile { get; init; }

    /// <summary>What the curves of a model with labels are drawn from. Without any, there are no such curves.</summary>
    public ReadOnlyMemory<double> OutOfFold { get; init; }

    public SolveStatus Status => fit.Status;

    public TimeSpan Elapsed => fit.Elapsed;

    public IReadOnlyList<string> Warnings => fit.Warnings;

    public void WriteSummary(TextWriter output) =>
        new FitSummary(regression, fit, outliers, keptTerms, totals).Write(output);

    public void Save(OutputFile file) => new SavedModel(fit.Model, regression.Data.Schema).Save(file);

    public void SaveOthers()
    {
        if (PredictionsFile is null || OutOfFold.IsEmpty)
            return;

        var saved = new SavedModel(fit.Model, regression.Data.Schema);
        PredictionsFile.WriteText(Predictions.OutOfFold(saved, regression.Data, OutOfFold.Span).WriteCsv);
    }

    public IReadOnlyList<Panel> Draw(History history)
    {
        var terms = new Terms(regression.Data.Schema, fit.Model);
        Panel?[] panels =
        [
            DrawSearch(history),
            CoefficientPanel.Of(fit, terms),
            fit.Stability is null ? null : StabilityPanel.Of(fit.Stability, fit.Model, regression.Features),
            .. DrawQuality(),
            .. CurvePanels.Of(fit.Model, keptTerms, terms),
        ];
        return [.. panels.OfType<Panel>().DefaultIfEmpty(CoefficientPanel.Empty)];
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        json.Point(fit);
        regression.WriteJson(json, fit.Model.Loss, fit.LambdaMax);
        json.Number("relax", fit.Relax);
        WriteModel(json, fit.Model);
        if (regression.Data.Schema.Formula is not null)
            json.Objects("terms", keptTerms, WriteTerm);
        json.Number("explainedDeviance", fit.ExplainedDeviance);
        json.Objects("outliers", outliers, WriteOutlier);
        if (!fit.RobustWeights.IsEmpty && regression.Cluster is null)
            json.Numbers("robustWeights", SourceRows.Spread(fit.RobustWeights.Span, regression.Data));
        json.Object("crossValidation", fit.CrossValidation, WriteValidation);
        totals?.WriteJson(json);
        StudyJson.Write(json, fit, regression);
        json.Cost(fit.Work, fit.Elapsed);
    }

    /// <summary>A solve that took no step has nothing to show.</summary>
    private Panel? DrawSearch(History history)
    {
        if (fit.CrossValidation is { } validation)
            return CrossValidationPanel.Of(validation, ScoreScale.Of(fit, regression.Options.Score));
        return history.Steps.Count > 0 ? ConvergencePanel.Of(history, fit) : null;
    }

    private Panel[] DrawQuality()
    {
        if (fit.Model.Loss.Ties is not null)
            return [new SurvivalPanel(regression.Data, fit.Model).Draw()];

        if (fit.Model.Loss.Link is not (LinkFunction.Logit or LinkFunction.Softmax))
            return [ResidualPanel.Of(regression.Data, fit)];
        return OutOfFold.IsEmpty ? [] : ClassPanels.Of(regression.Data, fit.Model, OutOfFold.ToArray());
    }

    private void WriteModel(Utf8JsonWriter json, RegressionModel model)
    {
        if (model.Classes.IsEmpty)
        {
            json.Number("intercept", model.Intercept);
            json.Numbers("coefficients", model.Coefficients);
            return;
        }

        json.Texts("classes", new Terms(regression.Data.Schema, model).Classes);
        json.Numbers("intercepts", model.Intercepts);
        json.Rows("classCoefficients", model.Coefficients, model.Columns);
    }

    private static void WriteTerm(Utf8JsonWriter json, KeptTerm term)
    {
        json.WriteString("name", term.Term.Name);
        json.WriteNumber("features", term.Width);
        json.WriteNumber("kept", term.Kept);
        json.Number("importance", term.Importance);
    }

    private static void WriteOutlier(Utf8JsonWriter json, Outlier outlier)
    {
        json.WriteNumber("row", outlier.Row);
        json.Number("line", outlier.Line);
        if (outlier.Rank is int rank)
            json.WriteNumber("rank", rank);
    }

    private void WriteValidation(Utf8JsonWriter json, CrossValidationResult validation)
    {
        json.WriteString("status", Names.Of(validation.Status));
        json.WriteNumber("folds", validation.Folds);
        json.WriteString("measure", regression.Options.Score?.Name ?? "loss");
        json.Number("bestLambda", validation.BestLambda);
        json.Number("oneStandardErrorLambda", validation.OneStandardErrorLambda);
        json.Objects("points", validation.Points, WriteValidationPoint);
        if (validation.BestByL1Ratio.Count > 1)
            json.Objects("l1Ratios", validation.BestByL1Ratio, WriteBestOfRatio);
    }

    private static void WriteBestOfRatio(Utf8JsonWriter json, KeyValuePair<double, CrossValidationPoint> best)
    {
        json.Number("l1Ratio", best.Key);
        WriteValidationPoint(json, best.Value);
    }

    private static void WriteValidationPoint(Utf8JsonWriter json, CrossValidationPoint point)
    {
        json.Number("lambda", point.Lambda);
        json.Number("score", point.Score);
        json.Number("standardError", point.StandardError);
        json.Number("nonzeros", point.Nonzeros);
        json.Number("relax", point.Relax);
    }
}
