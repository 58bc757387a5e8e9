namespace L1Native.IO;

/// <summary>Puts a model's columns and coefficients into a graph.</summary>
internal sealed class ModelValues(SavedModel saved, OnnxGraph graph)
{
    public const string OutputName = "prediction";

    // These stand in for a feature, in a table of coefficients.
    public const int NoEffect = -1;
    public const int NoPrediction = -2;

    private readonly RegressionModel model = saved.Model;

    /// <summary>Each column may be asked for once.</summary>
    public string Input(SourceColumn column)
    {
        if (column.Name == OutputName)
            throw new ArgumentException(
                $"The graph's output is named '{OutputName}', so no input can be: rename that column."
            );
        bool isText = column.IsCategorical || column.DateOrders is not null;
        return graph.Input(column.Name, isText ? OnnxType.Text : OnnxType.Double, width: 1);
    }

    /// <summary>
    /// Each row's place among a column's categories. One past them is an unseen text, and two past a gap.
    /// </summary>
    public string Codes(SourceColumn column, Predicate<int> hasEffect)
    {
        int count = column.Categories.Count;
        bool imputes = saved.Schema.Imputation is not null;
        return graph.LookUp(
            Input(column),
            CategorySpellings.Of(column, imputes, gap: count + 1, hasEffect),
            otherwise: count
        );
    }

    /// <summary>A row for each feature and a column for each class.</summary>
    public string Coefficients(int[] features)
    {
        int width = model.Intercepts.Length;
        double[] entries = new double[features.Length * width];
        for (int at = 0; at < entries.Length; at++)
        {
            (int row, int place) = Math.DivRem(at, width);
            entries[at] = features[row] switch
            {
                NoEffect => 0,
                NoPrediction => double.NaN,
                int feature => model.Coefficients[place * model.Columns + feature],
            };
        }

        return graph.Constant(entries, features.Length, width);
    }
}
