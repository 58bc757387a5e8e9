// Loads what SavePipelines.cs wrote, in a project that has ML.NET and nothing of L1Native.
using Microsoft.ML;
using Microsoft.ML.Data;

var ml = new MLContext();
foreach (string loss in (string[])["squared", "poisson", "logistic", "multinomial"])
{
    IDataView rows = ml.Data.LoadFromBinary($"{loss}.rows");
    rows = ml.Transforms.DropColumns("Score").Fit(rows).Transform(rows);
    IDataView scored = ml.Model.Load($"{loss}.zip", out _).Transform(rows);

    float[] expected = Numbers(scored, "Expected");
    if (expected.Distinct().Count() < 2 || !expected.SequenceEqual(Numbers(scored, "Score")))
        throw new InvalidDataException($"The {loss} pipeline does not score as it did before it was saved.");
}

static float[] Numbers(IDataView view, string column) =>
    view.Schema[column].Type is VectorDataViewType
        ? [.. view.GetColumn<float[]>(column).SelectMany(scores => scores)]
        : [.. view.GetColumn<float>(column)];
