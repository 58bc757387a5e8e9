namespace L1Native.ML;

/// <summary>
/// Moves Double features that lie far from 0, such as timestamps, before they are rounded to Single. Each becomes
/// (x - centre) / width, by one of ML.NET's own normalisers, and the predictor's coefficients make up for it.
/// </summary>
internal sealed class Centring
{
    /// <summary>
    /// Within so many deviations of 0, rounding moves a value by under a thousandth of one. Such a feature stays,
    /// because ML.NET's ConvertToOnnx gives a normaliser of Doubles the wrong type.
    /// </summary>
    private const double MostDeviations = 1 << 14;

    /// <summary>Each is a Single, so that adding its width is exact. It is 0 for a feature that stays.</summary>
    private readonly double[] centres;

    private Centring(double[] centres) => this.centres = centres;

    public const string Warning =
        "Some Double features lie so far from 0 that they are centred before they are rounded to Single. "
        + "The pipeline scores and saves as usual, but ConvertToOnnx cannot export that step: "
        + "use SavedModel.ExportOnnx.";

    /// <summary>Null if every feature in use keeps its digits as it is.</summary>
    public static Centring? For(MatrixOperator features, FitResult fit)
    {
        double[] means = new double[features.Columns];
        features.ApplyAdjoint([.. Enumerable.Repeat(1.0 / features.Rows, features.Rows)], means);

        double[] centres = new double[means.Length];
        foreach (int place in fit.Model.Indices.Span)
        {
            int slot = place % means.Length;
            bool isFar = Math.Abs(means[slot]) > MostDeviations * fit.ColumnDeviations.Span[slot];
            if (isFar && float.IsNormal((float)means[slot]))
                centres[slot] = (float)means[slot];
        }

        return centres.Any(centre => centre != 0) ? new Centring(centres) : null;
    }

    /// <summary>
    /// A normaliser can only be learnt from rows, so it is shown the two that it must map to 0 and 1.
    /// </summary>
    public ITransformer Step(MLContext context, string output, DataViewSchema.Column input)
    {
        var schema = SchemaDefinition.Create(typeof(Row));
        schema[0].ColumnName = input.Name;
        schema[0].ColumnType = input.Type;
        Row[] ends = [new() { Values = centres }, new() { Values = Array.ConvertAll(centres, x => x + WidthAt(x)) }];
        return context
            .Transforms.NormalizeMinMax(output, input.Name, fixZero: false)
            .Fit(context.Data.LoadFromEnumerable(ends, schema));
    }

    /// <summary>The model that predicts the same from the moved features.</summary>
    public RegressionModel Adjust(RegressionModel model)
    {
        double[] intercepts = [.. model.Intercepts];
        double[] coefficients = [.. model.Coefficients];
        for (int place = 0; place < coefficients.Length; place++)
        {
            (int output, int slot) = Math.DivRem(place, centres.Length);
            intercepts[output] += coefficients[place] * centres[slot];
            coefficients[place] *= WidthAt(centres[slot]);
        }

        if (model.Classes.IsEmpty)
            return new RegressionModel(model.Loss, intercepts[0], coefficients, model.Lambda);

        // What all classes share changes no probability, and would use up the digits.
        double shared = intercepts.Average();
        return new RegressionModel(model.Classes, [.. intercepts.Select(b => b - shared)], coefficients, model.Lambda);
    }

    /// <summary>A power of two near the centre, so that neither adding it nor dividing by it rounds.</summary>
    private static double WidthAt(double centre) => centre == 0 ? 1 : Math.ScaleB(1, Math.ILogB(centre));

    private sealed class Row
    {
        public double[] Values { get; init; } = [];
    }
}
