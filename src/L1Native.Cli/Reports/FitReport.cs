using System.Text.Json;

namespace L1Native.Cli;

internal sealed class FitReport(Regression regression, FitResult fit) : IReport
{
    private const int BarCells = 20;

    private readonly Outlier[] outliers = Outlier.Of(fit, regression);

    public SolveStatus Status => fit.Status;

    public TimeSpan Elapsed => fit.Elapsed;

    private Loss Loss => fit.Model.Loss;

    public void Save(OutputFile file) => new SavedModel(fit.Model, regression.Data.Schema).Save(file);

    public IReadOnlyList<Panel> Draw(History history) =>
        [
            fit.CrossValidation is { } validation
                ? RegressionPanels.CrossValidation(validation)
                : history.Convergence(fit),
            RegressionPanels.Fitted(regression.Data, fit),
        ];

    public void WriteJson(Utf8JsonWriter json)
    {
        json.Point(fit);
        regression.WriteJson(json, Loss, fit.LambdaMax);
        json.Number("intercept", fit.Model.Intercept);
        json.Numbers("coefficients", fit.Model.Coefficients);
        json.Number("explainedDeviance", fit.ExplainedDeviance);
        json.Objects("outliers", outliers, outlier =>
        {
            json.WriteNumber("row", outlier.Row);
            json.Number("line", outlier.Line);
            if (outlier.Rank is int rank)
                json.WriteNumber("rank", rank);
        });
        if (fit.CrossValidation is { } validation)
            json.Object("crossValidation", () => WriteJson(json, validation));
        else
            json.WriteNull("crossValidation");
        json.Cost(fit.Work, fit.Elapsed);
    }

    public void WriteSummary(TextWriter output)
    {
        output.WriteLine($"{regression.Heading()}\n");
        WriteCoefficients(output);
        var facts = new TextTable("<<");
        facts.Add(
            "Features",
            $"{fit.Nonzeros:N0} of {regression.Features.Count:N0} kept{(fit.Nonzeros > 0 ? "; importance is the effect of one standard deviation" : "")}"
        );
        regression.DescribeLoss(facts, Loss);
        DescribeLambda(facts);
        facts.Add("Fit", Quality());
        if (Loss.Parameter is not null)
            facts.Add("Outliers", Outliers());
        facts.Add("Objective", Words.Evidence(fit, regression.Options.Method));
        facts.Add("Result", Words.Verdict(fit, Loss));
        facts.Write(output);
    }

    private static void WriteJson(Utf8JsonWriter json, CrossValidationResult validation)
    {
        json.WriteString("status", Names.Of(validation.Status));
        json.WriteNumber("folds", validation.Folds);
        json.Number("bestLambda", validation.BestLambda);
        json.Number("oneStandardErrorLambda", validation.OneStandardErrorLambda);
        json.Objects("points", validation.Points, point =>
        {
            json.Number("lambda", point.Lambda);
            json.Number("score", point.Score);
            json.Number("standardError", point.StandardError);
            json.Number("nonzeros", point.Nonzeros);
        });
    }

    private static CrossValidationPoint At(CrossValidationResult validation, double lambda)
    {
        int k = 0;
        while (k < validation.Points.Count - 1 && validation.Points[k].Lambda != lambda)
            k++;
        return validation.Points[k];
    }

    private void WriteCoefficients(TextWriter output)
    {
        double[] coefficients = fit.Model.Coefficients.ToArray();
        double Importance(int j) => Math.Abs(coefficients[j]) * fit.ColumnDeviations.Span[j];
        int[] ranked = Ranking.Nonzeros(coefficients, Importance);
        var table = new TextTable("<>><", "  ");
        table.Add("Feature", "Coefficient", "Importance");
        foreach (int j in ranked.AsSpan(0, Math.Min(ranked.Length, regression.Top)))
        {
            double share = Importance(j) / Importance(ranked[0]);
            string bar = new('#', share is > 0 and <= 1 ? (int)Math.Round(BarCells * share) : 0);
            table.Add(
                Words.Name(regression.Features[j]),
                Words.Number(coefficients[j]),
                Words.Number(Importance(j), 4),
                bar
            );
        }

        if (regression.Options.Intercept)
            table.Add("(intercept)", Words.Number(fit.Model.Intercept));
        table.Write(output);
        if (ranked.Length > regression.Top)
            output.WriteLine($"  and {ranked.Length - regression.Top:N0} more: see --top, --json or --out");
        output.WriteLine();
    }

    private void DescribeLambda(TextTable facts)
    {
        string lambda =
            Words.Number(fit.Lambda)
            + (fit.LambdaMax > 0 ? $" ({Words.Number(fit.Lambda / fit.LambdaMax, 3)} of lambdaMax)" : "");
        if (fit.CrossValidation is not { } validation)
        {
            facts.Add("Lambda", fit.LambdaMax == 0 ? $"{lambda}; no penalised feature explains anything" : lambda);
            return;
        }

        facts.Add("Lambda", $"{lambda}, the best in {validation.Folds}-fold cross-validation");
        if (validation.Status != SolveStatus.Converged)
            facts.Add(
                "",
                $"cross-validation stopped short ({Names.Of(validation.Status)}), so a better lambda may exist"
            );
        else if (validation.Points.Count > 1 && validation.Points[^1].Lambda == fit.Lambda)
            facts.Add("", "it is the smallest tried, so a lower --min-ratio may do better");
        CrossValidationPoint sparser = At(validation, validation.OneStandardErrorLambda);
        facts.Add(
            "Sparser",
            sparser.Lambda == fit.Lambda
                ? "no larger lambda scores within one standard error"
                : $"--lambda {Words.Number(sparser.Lambda)} scores within one standard error, with about {Words.Count((long)Math.Round(sparser.Nonzeros), "feature")}"
        );
    }

    private string Quality()
    {
        bool squared = Loss == Loss.Squared;
        string trained = squared
            ? $"R-squared {fit.ExplainedDeviance:F4}"
            : $"{100 * fit.ExplainedDeviance:F1}% of the deviance explained";
        if (fit.CrossValidation is not { } validation)
            return $"{trained} on these rows";
        CrossValidationPoint best = At(validation, validation.BestLambda);
        return $"{trained} on these rows; on held-out rows, "
            + (
                squared
                    ? $"root mean square error {Words.Number(Math.Sqrt(2 * best.Score), 4)}"
                    : $"mean loss {Words.Number(best.Score, 4)} +/- {Words.Number(best.StandardError, 2)}"
            );
    }

    private string Outliers()
    {
        if (outliers.Length == 0)
            return "none";
        string[] places = Array.ConvertAll(outliers, outlier => outlier.ToString());
        string unit = (outliers[0].Line is null ? "row" : "line") + (places.Length == 1 ? "" : "s");
        return $"{Words.Count(places.Length, "row")} discounted, at the file's {unit} {Words.List(places, regression.Top)}";
    }
}
