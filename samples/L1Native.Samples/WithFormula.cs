using L1Native.IO;

namespace Samples;

/// <summary>A logarithm, splines and their products with a category, from the raw columns to predictions.</summary>
internal static class WithFormula
{
    public static void Run()
    {
        var reading = new ReadOptions
        {
            Formula = "log(rent) ~ spline(area, 3) * layout",
            Missing = MissingValues.Impute,
        };
        using DataSet data = DataReader.Read("samples/rentals.csv", reading);
        var saved = new SavedModel(data.Fit().Model, data.Schema);
        using DataSet flats = saved.ReadRows("samples/rentals.csv");
        double[] rents = saved.Predict(flats);

        double error = rents.Zip(flats.Target.ToArray(), (rent, actual) => Math.Abs(rent / actual - 1)).Average();
        Check.That(error < 0.15, $"the rents are off by {error:P0} on average");
    }
}
