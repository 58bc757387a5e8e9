namespace L1Native.IO.Tests;

public sealed class CustomLossFileTests : IDisposable
{
    private readonly Folder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void AModelOpensWithItsLossAndPredictsThroughIt()
    {
        string path = Save(new Exponential("waiting"));
        Assert.Equal(Math.Exp(0.5 + 2 * 3), SavedModel.Load(path, new Exponential("waiting")).Model.Predict([3]));
    }

    [Fact]
    public void WithoutItsLossAModelSaysWhatItNeeds()
    {
        string path = Save(new Exponential("waiting"));
        string message = Assert.Throws<DataFileException>(() => SavedModel.Load(path)).Message;
        Assert.Contains("custom loss 'waiting'", message);
        Assert.Contains("SavedModel.Load(path, loss)", message);
    }

    [Fact]
    public void AnotherLossIsRefusedByName()
    {
        string Refusal(Loss saved) =>
            Assert.Throws<DataFileException>(() => SavedModel.Load(Save(saved), new Exponential("other"))).Message;

        Assert.Contains("is 'waiting', but the loss given is 'other'", Refusal(new Exponential("waiting")));
        Assert.Contains("is 'poisson', but the loss given is 'other'", Refusal(Loss.Poisson));
    }

    [Fact]
    public void AProblemFileRefusesACustomLossBeforeWritingAnything()
    {
        var problem = new Problem(
            DenseOperator.FromRows([
                [1.0],
            ]),
            new double[1],
            new Exponential("waiting"),
            0.1
        );
        var file = new OutputFile(folder["problem.json"]);

        Assert.Contains(
            "built-in loss",
            Assert.Throws<ArgumentException>(() => ProblemFile.Save(problem, file)).Message
        );
        Assert.False(File.Exists(folder["problem.json"]) || File.Exists(folder["problem.json.mtx"]));
    }

    private string Save(Loss loss)
    {
        string path = folder[loss.Name + ".json"];
        new SavedModel(new RegressionModel(loss, 0.5, [2], 0.1)).Save(new OutputFile(path));
        return path;
    }

    private sealed class Exponential(string name) : CustomLoss(name, isConvex: true)
    {
        public override double Value(double z, double target) => z + Curvature(z, target);

        public override double Slope(double z, double target) => 1 - Curvature(z, target);

        public override double Curvature(double z, double target) => target * Math.Exp(-z);

        public override double InverseLink(double z) => Math.Exp(z);
    }
}
