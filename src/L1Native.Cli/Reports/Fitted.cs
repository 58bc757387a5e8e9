namespace L1Native.Cli;

/// <summary>A model's predictions for the rows of a data set that were kept.</summary>
internal static class Fitted
{
    /// <summary>Each row's expected target, or its probability of each class in turn.</summary>
    public static double[] Means(RegressionModel model, DataSet data)
    {
        double[] means = new double[checked(data.Features.Rows * model.Intercepts.Length)];
        if (model.Classes.IsEmpty)
            model.Predict(data.Features, means, data.Offsets.GetValueOrDefault().Span);
        else
            model.PredictProbabilities(data.Features, means);
        return means;
    }

    /// <summary>The same, with any function of a formula's target undone.</summary>
    public static double[] InTargetUnits(SavedModel saved, DataSet data) =>
        saved.Model.Classes.IsEmpty ? saved.Predict(data) : Means(saved.Model, data);

    /// <summary>A row's baseline under a Cox model, or null if the model has none for its stratum.</summary>
    public static BaselineHazard? BaselineOf(RegressionModel model, DataSet data, int row) =>
        data.Strata is { } strata && model.BaselinesByStratum is { } baselines
            ? baselines.GetValueOrDefault(strata.Span[row])
            : model.Baseline;

    public static double[] Linear(RegressionModel model, DataSet data)
    {
        double[] linear = new double[data.Features.Rows];
        model.PredictLinear(data.Features, linear, data.Offsets.GetValueOrDefault().Span);
        return linear;
    }
}
