using L1Native.IO;

namespace L1Native.Integration.Tests;

/// <summary>The files in Version1 were written by the first release, and every later one must read them alike. Never rewrite them.</summary>
public class CompatibilityTests
{
    [Fact]
    public void TheFirstReleasesModelPredictsTheSame()
    {
        SavedModel saved = SavedModel.Load(Fixture("model.json"));
        using var table = new MemoryStream("colour,shift,size\nred,0.25,1\nblue,0,2\ngreen,-1,3\n"u8.ToArray());
        using DataSet rows = DataReader.ReadForPrediction(table, "rows.csv", saved.Schema);
        double[] probabilities = new double[3];
        saved.Model.Predict(rows.Features, probabilities, rows.Offsets!.Value.Span);

        const double Intercept = -1.762993856527324,
            Size = 0.8169053327600799,
            Green = -1.5481917090519428,
            Red = 1.4542938483324994;
        double[] logOdds = [Intercept + Size + Red + 0.25, Intercept + 2 * Size, Intercept + 3 * Size + Green - 1];
        Assert.All(logOdds.Zip(probabilities), pair =>
            Assert.Equal(1 / (1 + Math.Exp(-pair.First)), pair.Second, 1e-14)
        );
        Assert.Equal(["no", "yes"], saved.Schema.Labels);
        Assert.Equal(["size", "colour=blue", "colour=green", "colour=red"], saved.Schema.FeatureNames);
        Assert.Equal(0.01, saved.Model.Lambda);
    }

    [Fact]
    public void TheFirstReleasesProblemHasTheSameObjective()
    {
        Problem problem = ProblemFile.Load(Fixture("problem.json"));
        double[] x = new double[32];
        x[5] = 2;

        (int Row, double Target)[] data =
        [
            (10, -0.10764641898934085),
            (17, 1.91867481365003),
            (26, -1.8999011491139042),
            (28, 0.9355822632444846),
        ];
        static double Dct(int row, int column) => Math.Sqrt(2.0 / 32) * Math.Cos(Math.PI * row * (column + 0.5) / 32);
        Assert.Equal(
            data.Sum(entry => Math.Log(1 + Math.Pow(entry.Target - 2 * Dct(entry.Row, 5), 2) / 0.001)),
            problem.Objective.Value(x),
            1e-11
        );
        Assert.Equal(0.04958704621792076, problem.Lambda);
    }

    private static string Fixture(string name) => Repository.File($"tests/L1Native.Integration.Tests/Version1/{name}");
}
