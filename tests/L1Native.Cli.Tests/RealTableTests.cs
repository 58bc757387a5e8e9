namespace L1Native.Cli.Tests;

public sealed class RealTableTests : CommandTest
{
    [Fact]
    public void TheOptionsInARefusalTakeTheSampleToItsPredictions()
    {
        File.Copy(Path.Join(AppContext.BaseDirectory, "rentals.csv"), PathOf("rentals.csv"));
        string cure = Run("fit ~rentals.csv").Error.Split("add: ")[1].Trim();
        Assert.Equal("--ignore listing,listed --missing impute", cure);

        Assert.InRange(Json($"fit ~rentals.csv {cure} --out ~model.json").Number("explainedDeviance"), 0.85, 1);

        double[] predictions = Json("predict ~model.json ~rentals.csv").Numbers("predictions");
        Assert.Equal(ReadCsv("rentals.csv").Length - 1, predictions.Length);
    }

    [Fact]
    public void FilesBesideTheDataActAsItsColumnsDo()
    {
        int[] rows = [.. Enumerable.Range(0, 24)];
        void WriteLines(string name, Func<int, string> line) => Write(name, string.Join('\n', rows.Select(line)));
        WriteLines("all.csv", i => $"{i % 5},{1 + i % 3},{i % 2},{i % 4},{i % 5 * 2 + i % 7}");
        WriteLines("x.svm", i => $"{i % 5 * 2 + i % 7} 1:{i % 5}");
        WriteLines("w.txt", i => $"{1 + i % 3}");
        WriteLines("o.txt", i => $"{i % 2}");
        WriteLines("f.txt", i => $"{i % 4}");

        JsonElement columns = Json("fit ~all.csv --weights 2 --offset 3 --fold-column 4 --out ~a.json");
        JsonElement files = Json(
            "fit ~x.svm --weights-file ~w.txt --offset-file ~o.txt --fold-file ~f.txt --out ~b.json"
        );

        Near(columns.Numbers("coefficients"), files.Numbers("coefficients"));
        Assert.Equal(4, files.Number("crossValidation.folds"));
        Near(
            Json("predict ~a.json ~all.csv").Numbers("predictions"),
            Json("predict ~b.json ~x.svm --offset-file ~o.txt").Numbers("predictions")
        );
        Refuse("fit ~x.svm --weights-file ~w.txt --out ~w.txt", "w.txt");
    }

    [Fact]
    public void AnExposureGivesRatesAndARawOffsetGetsAHint()
    {
        Write("a.csv", "a,days,y\n0,30,3\n1,20,6\n");
        Write("new.csv", "a,days\n1,100\n");
        Assert.DoesNotContain(
            "Warning",
            Succeed("fit ~a.csv --loss poisson --exposure days --lambda 0 --out ~m.json").Error
        );
        Near([30], Json("predict ~m.json ~new.csv").Numbers("predictions"), 1e-4);
        Assert.Contains("use --exposure", Run("fit ~a.csv --loss poisson --offset days --lambda 0").Error);
    }

    [Fact]
    public void ThePositiveLabelReachesThePredictions()
    {
        Write("a.csv", "x,y\n0,bad\n0,good\n0,good\n0,good\n1,bad\n1,good\n");
        Succeed("fit ~a.csv --loss logistic --positive bad --lambda 0 --out ~m.json");
        JsonElement predicted = Json("predict ~m.json ~a.csv");
        Assert.Equal("bad", predicted.Text("positiveLabel"));
        Near([0.25, 0.5], predicted.Numbers("probabilities").AsSpan(3..5));
        Refuse("fit ~a.csv --positive bad", "logistic");
    }
}
