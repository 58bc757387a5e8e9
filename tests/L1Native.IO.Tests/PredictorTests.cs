namespace L1Native.IO.Tests;

public class PredictorTests
{
    private const int Rows = 60;

    private static readonly string[] Names = ["a", "b", "kind", "code", "flag", "when", "days", "shift"];

    private static readonly Dictionary<string, (string Name, RawValue Value)> Mistakes = new()
    {
        ["'a', the value is missing"] = ("a", double.NaN),
        ["'kind', the value is missing"] = ("kind", " NA"),
        ["'a', the value is infinite"] = ("a", "inf"),
        ["'1,5' is not a number"] = ("a", "1,5"),
        ["'2024-01-01' is not a number"] = ("a", new DateOnly(2024, 1, 1)),
        ["log(a) needs a value above 0, but gets -1"] = ("a", -1),
        ["poly(b, 2) overflows"] = ("b", 1e200),
        ["'soon' is not a date"] = ("when", "soon"),
        ["'2023-02-30' is no date"] = ("when", "2023-02-30"),
        ["day or the month"] = ("when", "03/04/2024"),
        ["time without a date"] = ("when", "14:30"),
        ["exposure -2 is negative"] = ("days", -2),
    };

    public static TheoryData<string> Causes => [.. Mistakes.Keys];

    [Theory]
    [InlineData(null, false)]
    [InlineData(null, true)]
    [InlineData("y ~ log(a) * poly(b, 2) + kind:flag + month(when) + days(when)", false)]
    [InlineData("log1p(y) ~ spline(sqrt(a), 3) * kind + bins(b, 3):a + category(code):b + weekday(when)", true)]
    [InlineData("y ~ (a + b + kind + hour(when))^3", true)]
    public void RawValuesAndTheirTextsPredictAsAFileDoes(string? formula, bool hasGaps)
    {
        RawValue[][] later = Table(seed: 2, hasGaps, kinds: 4);
        foreach (int stride in new[] { 1, 3, 7 })
        {
            SavedModel saved = Train(formula, hasGaps, stride);
            double[] expected = saved.Predict(saved.ReadRows(Csv(later), "later.csv"));
            Predictor predictor = Reload(saved);

            Assert.All(later, (row, i) =>
            {
                Assert.Equal(1, predictor.Predict(Named(row)) / expected[i], 1e-11);
                Assert.Equal(
                    1,
                    predictor.Predict(Named([.. row.Select(value => (RawValue)$" {value}")])) / expected[i],
                    1e-11
                );
            });
        }
    }

    [Fact]
    public void APlainModelGivesItsFormula()
    {
        DataSchema schema = Read(
            "size,colour,y\n1,red,no\n,NA,yes\n5,blue,no\n",
            new() { TargetIsLabels = true, Missing = MissingValues.Impute }
        ).Schema;
        var predictor = new Predictor(new RegressionModel(Loss.Logistic, -1, [2, 0.5, 0, -4, 10], 1), schema);
        double[] chances = new double[2];
        predictor.PredictProbabilities([("size", 0.5), ("colour", "blue")], chances);

        Assert.Equal(["size", "colour=(missing)", "colour=blue", "colour=red", "size=(missing)"], schema.FeatureNames);
        Assert.Equal(["size", "colour"], predictor.InputNames);
        Assert.Equal(-1 + 2 * 7 - 4, predictor.PredictLinear(("colour", "RED"), ("id", "x"), ("size", 7)));
        Assert.Equal(-1 + 2 * 3 + 10 + 0.5, predictor.PredictLinear(("size", default), ("colour", "")));
        Assert.Equal(-1 + 2, predictor.PredictLinear(("size", true), ("colour", "green")));
        Assert.Equal([0.5, 0.5], chances);
        Assert.Equal("no", predictor.PredictLabel(("size", 1), ("colour", "red")));
        Assert.Equal("yes", predictor.PredictLabel(("size", 3), ("colour", "red")));
    }

    [Fact]
    public void AModelOfAMatrixTakesItsFeaturesNamesAndAnOffset()
    {
        var named = new RegressionModel(Loss.Squared, 1, [2, 0, 3], 1)
        {
            FeatureNames = ["u", "v", "w"],
            NeedsOffsets = true,
        };
        var classes = new Predictor(new RegressionModel([7, 9], [0, 0], [0, 1, 0, -1], 1));
        var namesakes = new Predictor(new RegressionModel(Loss.Squared, 0, [1, 1], 1) { FeatureNames = ["u", "u"] });

        Assert.Equal(1 + 2 + 30 + 100, new Predictor(named).Predict(("w", 10), ("u", 1), ("offset", 100)));
        Assert.Equal(("7", "9"), (classes.PredictLabel(("x2", 1)), classes.PredictLabel(("x2", -1))));
        Assert.Contains("two columns", Assert.Throws<ArgumentException>(() => namesakes.Predict(("u", 1))).Message);
        Assert.Throws<InvalidOperationException>(() => new Predictor(named).PredictLabel());
    }

    [Theory, MemberData(nameof(Causes))]
    public void ABadValueNamesItsColumnAndCause(string cause)
    {
        Predictor predictor = Reload(Train("y ~ log(a) + poly(b, 2) + kind + month(when)", hasGaps: false, stride: 1));
        (string Name, RawValue Value)[] row = Named(Table(seed: 2, hasGaps: false, kinds: 3)[0]);
        row[Array.IndexOf(Names, Mistakes[cause].Name)] = Mistakes[cause];

        string message = Assert.Throws<ArgumentException>(() => predictor.Predict(row)).Message;

        Assert.Contains(cause, message);
        Assert.Contains($"'{Mistakes[cause].Name}'", message);
    }

    [Fact]
    public void EachNeededNameMustComeOnce()
    {
        var predictor = new Predictor(new RegressionModel(Loss.Squared, 0, [1, 1, 1], 1));

        Assert.Contains(
            "lacks 'x1', 'x3'",
            Assert.Throws<ArgumentException>(() => predictor.Predict(("X1", 1), ("x2", 1))).Message
        );
        Assert.Contains(
            "'x2', the row has two",
            Assert.Throws<ArgumentException>(() => predictor.Predict(("x2", 1), ("x2", 1))).Message
        );
    }

    [Theory, InlineData(null), InlineData("y ~ spline(a) * kind + category(code) + flag:b + month(when)")]
    public void APredictionAllocatesNothing(string? formula)
    {
        Predictor predictor = Reload(Train(formula, hasGaps: true, stride: 1));
        double PredictBoth() =>
            predictor.Predict(
                ("a", 2),
                ("b", default),
                ("kind", "東京 "),
                ("code", 20),
                ("flag", true),
                ("when", "2024-02-29T23:30:00-05:00"),
                ("days", 1),
                ("shift", 0)
            )
            + predictor.Predict(
                ("a", "2.5"),
                ("b", "NA"),
                ("kind", " K1"),
                ("code", "20.0"),
                ("flag", "TRUE"),
                ("when", "2024-02-29"),
                ("days", 1),
                ("shift", 0),
                ("other", 1)
            );

        // Another test's collection may empty the pool, so the quietest of a few rounds counts.
        long BytesOfRound(int round)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            PredictBoth();
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.Equal(0, Enumerable.Range(0, 5).Min(BytesOfRound));
    }

    /// <summary>A model with a coefficient for every so many features.</summary>
    private static SavedModel Train(string? formula, bool hasGaps, int stride)
    {
        var options = new ReadOptions
        {
            Formula = formula,
            Ignore = formula is null ? ["when"] : [],
            Categorical = formula is null ? ["code"] : [],
            Exposure = "days",
            Offset = "shift",
            Missing = hasGaps ? MissingValues.Impute : MissingValues.Refuse,
        };
        DataSchema schema = DataReader.Read(Csv(Table(seed: 1, hasGaps, kinds: 3)), "a.csv", options).Schema;
        double[] coefficients =
        [
            .. schema.FeatureNames.Select(
                (name, j) => j % stride > 0 ? 0 : Math.Sin(j + 1) / (name == "days(when)" ? 2e5 : 20)
            ),
        ];
        return new SavedModel(new RegressionModel(Loss.Poisson, -2, coefficients, 1) { NeedsOffsets = true }, schema);
    }

    private static Predictor Reload(SavedModel saved)
    {
        var file = new MemoryStream();
        saved.Save(file);
        return Predictor.Load(new MemoryStream(file.ToArray()));
    }

    private static RawValue[][] Table(int seed, bool hasGaps, int kinds)
    {
        var random = new Random(seed);
        RawValue OrGap(RawValue value) => hasGaps && random.Next(6) == 0 ? default : value;
        RawValue[] NextRow(int row) =>
            [
                OrGap(0.5 + kinds * random.NextDouble()),
                OrGap(random.NextDouble() - 0.3),
                OrGap($"k{random.Next(kinds)}"),
                OrGap(10 * random.Next(kinds)),
                OrGap(random.Next(2) == 0),
                OrGap(new DateTime(2024, 1, 1).AddDays(random.Next(100 * kinds)).AddHours(random.Next(kinds))),
                1 + random.Next(3),
                random.NextDouble(),
            ];
        return [.. Enumerable.Range(0, Rows).Select(NextRow)];
    }

    private static (string Name, RawValue Value)[] Named(RawValue[] row) => [.. Names.Zip(row)];

    private static MemoryStream Csv(RawValue[][] rows) =>
        new(
            Encoding.UTF8.GetBytes(
                $"{string.Join(',', Names)},y\n" + Lines(rows.Length, i => $"{string.Join(',', rows[i])},{i}")
            )
        );
}
