using System.Text.Json;

namespace L1Native.Cli;

/// <summary>What fit or path was asked: the data, the options, and the longest list to print.</summary>
internal sealed record Regression(DataSet Data, FitOptions Options, int Top, Cluster? Cluster = null)
{
    /// <summary>The number of rows that were fitted, on all ranks.</summary>
    public long Rows { get; } = Total(Data.Features.Rows, Cluster);

    public long DroppedRows { get; } = Total(Data.DroppedRows, Cluster);

    public IReadOnlyList<string> Features => Data.Schema.FeatureNames;

    public string Heading()
    {
        string penalty = Options.L1Ratio switch
        {
            1 => "Lasso",
            0 => "Ridge",
            double ratio => $"Elastic net (l1 ratio {Words.Number(ratio)})",
        };
        string target = Data.Schema.TargetName is string name ? $" for {Words.Name(name)}" : "";
        return $"{penalty}{target}, {Options.Loss.Name} loss: {Words.Count(Rows, "row")}, {Words.Count(Features.Count, "feature")}";
    }

    /// <summary>Adds what a reader must know about the loss to understand the coefficients.</summary>
    public void DescribeLoss(TextTable facts, Loss used)
    {
        if (Data.Schema.Labels is [string other, string positive])
            facts.Add(
                "Labels",
                $"coefficients raise the log odds of '{Words.Name(positive)}' against '{Words.Name(other)}'"
            );
        if (used.Parameter is not double value)
            return;
        facts.Add(
            "Loss",
            $"{Names.ParameterOf(used)} = {Words.Number(value)}, {(Options.Loss.Parameter is null ? "estimated from the residuals' spread" : "as given")}"
        );
    }

    public void WriteJson(Utf8JsonWriter json, Loss used, double lambdaMax)
    {
        json.Number("lambdaMax", lambdaMax);
        json.Loss(used);
        json.Number("l1Ratio", Options.L1Ratio);
        json.WriteString("solver", Names.Of(Options.Method));
        json.WriteNumber("rows", Rows);
        json.WriteNumber("droppedRows", DroppedRows);
        json.WriteString("target", Data.Schema.TargetName);
        json.Texts("labels", Data.Schema.Labels);
        json.Texts("features", Features);
        Cluster?.WriteJson(json);
    }

    private static long Total(long own, Cluster? cluster) => cluster?.Gather(own).Sum() ?? own;
}
