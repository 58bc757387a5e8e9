using Microsoft.ML.Runtime;

namespace L1Native.ML;

/// <summary>
/// A trainer for an ML.NET pipeline: a binary classifier with <see cref="Loss.Logistic"/>, and a regressor with any
/// other loss.
/// </summary>
public sealed class LassoEstimator : IEstimator<LassoTransformer>
{
    private readonly MLContext context;
    private readonly FitOptions options;

    /// <summary>Makes a trainer. With no lambda in the options, each fit chooses one by cross-validation.</summary>
    public LassoEstimator(MLContext context, FitOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(context);
        this.context = context;
        this.options = options ?? new FitOptions();
        if (HasValuesForRows(this.options))
        {
            throw new ArgumentException(
                "A pipeline chooses its own rows, so it takes no list of weights, offsets or folds. "
                    + "For weights, set WeightColumn.",
                nameof(options)
            );
        }
    }

    /// <summary>The column of features: a vector of Single, of a known size.</summary>
    public string FeatureColumn { get; init; } = ScoreMapping.DefaultFeatureColumn;

    /// <summary>The column to predict: Boolean for the logistic loss, and otherwise Single or Double.</summary>
    public string LabelColumn { get; init; } = "Label";

    /// <summary>The column of row weights, Single or Double, if there is one.</summary>
    public string? WeightColumn { get; init; }

    /// <summary>
    /// Reads the data into memory, in one pass, and fits it. A fit that stops short is returned too, with a warning in
    /// the context's log.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// A column is missing or of the wrong type, a value is not finite, or an option is invalid.
    /// </exception>
    public LassoTransformer Fit(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        TrainingData data = TrainingData.Read(input, FeatureColumn, LabelColumn, WeightColumn, options.Loss);
        FitResult result = Lasso.Fit(data.Features, data.Labels, options with { Weights = data.Weights });
        if (result.Status != SolveStatus.Converged)
            Warn($"The fit did not converge: its status is {result.Status}.");
        foreach (string warning in result.Warnings)
            Warn(warning);
        return new LassoTransformer(context, result.Model, FeatureColumn) { Result = result };
    }

    /// <inheritdoc/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        // The new columns depend on the loss alone, so a model without coefficients describes them.
        var placeholder = new RegressionModel(options.Loss, 0, [], 0);
        return new ScoreMapping(context, placeholder, FeatureColumn).Estimator.GetOutputSchema(inputSchema);
    }

    private static bool HasValuesForRows(FitOptions options) =>
        !options.Weights.IsEmpty || !options.Offsets.IsEmpty || !options.FoldIndices.IsEmpty;

    private void Warn(string message)
    {
        using IChannel log = ((IChannelProvider)context).Start(nameof(LassoEstimator));
        log.Warning(MessageSensitivity.None, message);
    }
}
