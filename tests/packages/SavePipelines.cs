// Fits one ML.NET pipeline of each kind. Each is saved with its scores, for LoadPipelines.cs to check.
using L1Native;
using L1Native.ML;
using Microsoft.ML;
using Microsoft.ML.Data;

const int RowCount = 60;

var ml = new MLContext(seed: 1);
var random = new Random(1);
IDataView data = ml.Data.LoadFromEnumerable([.. Enumerable.Range(0, RowCount).Select(_ => Row.Draw(random))]);

Save(Loss.Squared, nameof(Row.Amount));
Save(Loss.Poisson, nameof(Row.Amount));
Save(Loss.Logistic, nameof(Row.IsLarge));
Save(Loss.Multinomial, "Key");

void Save(Loss loss, string label)
{
    var lasso = new LassoEstimator(ml, new() { Loss = loss, LambdaRatio = 0.1 }) { LabelColumn = label };
    var fitted = ml.Transforms.Conversion.MapValueToKey("Key", nameof(Row.Amount)).Append(lasso).Fit(data);
    ml.Model.Save(fitted, data.Schema, $"{loss.Name}.zip");

    IDataView scored = fitted.Transform(data);
    scored = ml.Transforms.CopyColumns("Expected", "Score").Fit(scored).Transform(scored);
    using FileStream file = File.Create($"{loss.Name}.rows");
    ml.Data.SaveAsBinary(scored, file);
}

internal sealed record Row([property: VectorType(2)] float[] Features, float Amount, bool IsLarge)
{
    public static Row Draw(Random random)
    {
        float[] features = [random.NextSingle(), random.NextSingle()];
        float amount = MathF.Floor(2 * features[0] + random.NextSingle());
        return new Row(features, amount, IsLarge: amount > 0);
    }
}
