using System.Text.Json;

namespace L1Native.Cli;

/// <summary>What fit or path was asked: the data, the options, and the longest list to print.</summary>
internal sealed record Regression(DataSet Data, FitOptions Options, int Top, Cluster? Cluster)
{
    /// <summary>The number of rows that were fitted, on all ranks.</summary>
    public long Rows { get; } = SumOverRanks(Data.Features.Rows, Cluster);

    public long DroppedRows { get; } = SumOverRanks(Data.DroppedRows, Cluster);

    public IReadOnlyList<string> Features => Data.Schema.FeatureNames;

    /// <summary>Null unless the penalty has groups.</summary>
    public FeatureGroups? Groups { get; init; }

    public bool IsConvex => Options.Loss.IsConvex && Options.Shape == PenaltyShape.L1;

    private bool IsRelaxed => Options.Relax != 1 || Options.ChooseRelax;

    public string Heading()
    {
        string target = Data.Schema switch
        {
            { TargetName: string name, TargetFunction: string function } => $" for {function}({Words.Name(name)})",
            { TargetName: string name } => $" for {Words.Name(name)}",
            _ => "",
        };
        string size = $"{Words.Count(Rows, "row")}, {Words.Count(Features.Count, "feature")}";
        return $"{PenaltyName()}{target}, {Options.Loss.Name} loss: {size}";
    }

    /// <summary>Adds what a reader must know about the loss to understand the coefficients.</summary>
    public void DescribeLoss(TextTable facts, Loss used)
    {
        if (used.Ties is Ties ties)
        {
            string events = Words.Count(Data.Events!.Value.Span.Count(1.0), "event");
            facts.Add("Events", $"{events}, with {ties}'s rule for ties; coefficients raise the log of the hazard");
            if (Data.Strata is not null)
                facts.Add("Strata", $"{Data.Schema.StrataLabels.Count:N0}, each with a baseline of its own");
        }

        if (used.Link == LinkFunction.Softmax)
        {
            facts.Add("Classes", $"{Words.List(Data.Schema.Labels, Top)}; a coefficient raises its class's log odds");
        }
        else if (Data.Schema.Labels is [string negative, string positive])
        {
            string odds = $"the log odds of '{Words.Name(positive)}' against '{Words.Name(negative)}'";
            facts.Add("Labels", $"coefficients raise {odds}");
        }

        if (Data.Schema.TargetFunction is string function)
            facts.Add(
                "Target",
                $"coefficients and scores are of its {function}; predict undoes that, and so gives a median"
            );
        if (used.Parameter is double value)
            facts.Add("Loss", $"{used.ParameterName} = {Words.Number(value)}{OriginOfParameter()}");
    }

    /// <summary>Says how much of a list of this length was not printed.</summary>
    public void WriteRest(TextWriter output, int count)
    {
        if (count > Top)
            output.WriteLine($"  and {count - Top:N0} more: {SolveWords.SeeTheRest}");
    }

    /// <summary>Adds up the ranks' sums, entry by entry. Every rank must call it.</summary>
    public double[] AddOverRanks(double[] sums)
    {
        double[][] ofRanks = Cluster?.Gather(sums) ?? [sums];
        return [.. Enumerable.Range(0, sums.Length).Select(k => ofRanks.Sum(own => own[k]))];
    }

    public void WriteJson(Utf8JsonWriter json, Loss used, double lambdaMax)
    {
        json.Number("lambdaMax", lambdaMax);
        json.Loss(used);
        json.Number("l1Ratio", Options.L1Ratio);
        json.WriteString("shape", Names.Of(Options.Shape));
        if (Groups is not null)
        {
            json.Number("groupRatio", Options.GroupRatio);
            json.Texts("groups", [.. Groups.Numbers.Select(number => Groups.Names[number])]);
        }

        json.WriteString("solver", Names.Of(Options.Method));
        json.WriteNumber("rows", Rows);
        json.WriteNumber("droppedRows", DroppedRows);
        json.WriteString("target", Data.Schema.TargetName);
        if (Data.Schema.Formula is string formula)
            json.WriteString("formula", formula);
        json.Texts("labels", Data.Schema.Labels);
        json.Texts("features", Features);
        Cluster?.WriteJson(json);
    }

    private string OriginOfParameter() =>
        Options.Loss switch
        {
            { Parameter: null, Link: LinkFunction.Identity } => ", estimated from the residuals' spread",
            { Parameter: null } => ", estimated by maximum likelihood",

            // A loss with a default cannot tell that from a given value.
            Loss given => Loss.FromName(given.Name).Parameter is null ? ", as given" : "",
        };

    private string PenaltyName()
    {
        string name = Options switch
        {
            { L1Ratio: 0 } => "ridge",
            { Shape: not PenaltyShape.L1 } => Names.Of(Options.Shape).ToUpperInvariant(),
            { L1Ratio: 1 } => "lasso",
            _ => "elastic net",
        };
        if (Groups is not null)
            name = (Options.GroupRatio == 1 ? "group " : "sparse-group ") + name;
        if (!Options.LowerBounds.IsEmpty || !Options.UpperBounds.IsEmpty)
            name = $"bounded {name}";
        if (IsRelaxed)
            name = $"relaxed {name}";
        if (Options.L1Ratio is > 0 and < 1)
            name += $" (l1 ratio {Words.Number(Options.L1Ratio)})";
        return char.ToUpperInvariant(name[0]) + name[1..];
    }

    private static long SumOverRanks(long own, Cluster? cluster) => cluster is null ? own : cluster.Gather(own).Sum();
}
