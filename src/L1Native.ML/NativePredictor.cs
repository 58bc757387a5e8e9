using System.Reflection;
using Microsoft.ML.Calibrators;
using Microsoft.ML.Trainers;

namespace L1Native.ML;

/// <summary>
/// Builds ML.NET's own linear predictors from a model's coefficients. They then save, load and export like any other,
/// and need nothing of L1Native where they are deployed. ML.NET has no public way to make them, so this calls its
/// internal constructors.
/// </summary>
internal static class NativePredictor
{
    /// <summary>The intercept of a class that training never saw, whose probability is then 0.</summary>
    private const float AbsentClassBias = -1e30f;

    private const string CalibratedTypeName = "Microsoft.ML.Calibrators.ValueMapperCalibratedModelParameters`2";

    /// <summary>A transformer of the given column, which ends in one more slot if there is an offset.</summary>
    public static ITransformer For(
        MLContext context,
        RegressionModel model,
        DataViewSchema schema,
        DataViewSchema.Column features,
        DataViewSchema.Column? label
    )
    {
        int slots = Columns.SizeOf(features);
        if (label is DataViewSchema.Column classes)
            return Multiclass(context, model, schema, features.Name, classes);

        object[] line = [context, Weights(model.Coefficients, slots), (float)model.Intercept];
        if (model.Loss.Link == LinkFunction.Logit)
            return Wrap(
                typeof(BinaryPredictionTransformer<>),
                context,
                Calibrated(context, line),
                schema,
                features.Name,
                0f,
                "Score"
            );

        Type kind = model.Loss.Link switch
        {
            LinkFunction.Identity => typeof(LinearRegressionModelParameters),
            LinkFunction.Log => typeof(PoissonRegressionModelParameters),
            _ => throw new NotSupportedException(
                $"ML.NET has no predictor for the link of the {model.Loss.Name} loss."
            ),
        };
        return Wrap(typeof(RegressionPredictionTransformer<>), context, Create(kind, line), schema, features.Name);
    }

    private static object Calibrated(MLContext context, object[] line)
    {
        object linear = Create(typeof(LinearBinaryModelParameters), [.. line, null]);
        object sigmoid = Create(typeof(PlattCalibrator), context, -1.0, 0.0);
        Type calibrated = typeof(PlattCalibrator).Assembly.GetType(CalibratedTypeName)
            ?? throw Unsupported(cause: null);
        return Create(calibrated.MakeGenericType(linear.GetType(), sigmoid.GetType()), context, linear, sigmoid);
    }

    private static ITransformer Multiclass(
        MLContext context,
        RegressionModel model,
        DataViewSchema schema,
        string features,
        DataViewSchema.Column label
    )
    {
        int keys = (int)((KeyDataViewType)label.Type).Count;
        var weights = new VBuffer<float>[keys];
        float[] biases = new float[keys];
        for (int key = 0; key < keys; key++)
        {
            int place = model.Classes.IndexOf(key);
            weights[key] = Weights(
                place < 0 ? new double[model.Columns] : model.Coefficients.Slice(place * model.Columns, model.Columns),
                model.Columns
            );
            biases[key] = place < 0 ? AbsentClassBias : (float)model.Intercepts[place];
        }

        object predictor = Create(
            typeof(MaximumEntropyModelParameters),
            context,
            weights,
            biases,
            keys,
            model.Columns,
            null,
            null
        );
        return Wrap(
            typeof(MulticlassPredictionTransformer<>),
            context,
            predictor,
            schema,
            features,
            label.Name,
            "Score",
            "PredictedLabel"
        );
    }

    /// <summary>
    /// They are sparse, so that a gap in a feature without effect does no harm. An offset's slot gets 1.
    /// </summary>
    private static VBuffer<float> Weights(ReadOnlySpan<double> coefficients, int slots)
    {
        double[] all = slots > coefficients.Length ? [.. coefficients, 1] : [.. coefficients];
        int[] used = [.. Enumerable.Range(0, slots).Where(slot => all[slot] != 0)];
        return new VBuffer<float>(slots, used.Length, Array.ConvertAll(used, slot => (float)all[slot]), used);
    }

    private static ITransformer Wrap(Type transformer, MLContext context, object predictor, params object[] rest) =>
        (ITransformer)Create(transformer.MakeGenericType(predictor.GetType()), [context, predictor, .. rest]);

    private static object Create(Type type, params object?[] arguments)
    {
        const BindingFlags AnyConstructor =
            BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DoNotWrapExceptions;
        try
        {
            return Activator.CreateInstance(type, AnyConstructor, binder: null, arguments, culture: null)!;
        }
        catch (MissingMethodException error)
        {
            throw Unsupported(error);
        }
    }

    private static NotSupportedException Unsupported(Exception? cause) =>
        new("L1Native.ML cannot build the predictors of this version of Microsoft.ML. Use 5.0.1 or 6.0.0.", cause);
}
