namespace L1Native.Tests.Service;

public class OneRowTests
{
    private static readonly Dictionary<string, Action> Mistakes = new()
    {
        ["must ascend"] = () => _ = new RegressionModel(Loss.Squared, [0], 5, [3, 3], [1, 1], 0),
        ["outside 0 to 4"] = () => _ = new RegressionModel(Loss.Squared, [0], 5, [5], [1], 0),
        ["intercepts has 2"] = () => _ = new RegressionModel(Loss.Squared, [0, 1], 5, [], [], 0),
        ["two classes"] = () => _ = new RegressionModel(Loss.Multinomial, [0], 5, [], [], 0),
        ["number of coefficients"] = () => _ = new RegressionModel(Loss.Squared, [0], -1, [], [], 0),
        ["column index 2"] = () => new RegressionModel(Loss.Squared, 0, [1, 0], 0).Predict([2], [1.0]),
        ["indices has 1"] = () => new RegressionModel(Loss.Squared, 0, [1, 0], 0).Predict([0], [1.0, 2]),
        ["features has 1"] = () => new RegressionModel(Loss.Squared, 0, [1, 0], 0).Predict(new float[1]),
        ["probabilities has 1"] = () =>
            new RegressionModel(Loss.Logistic, 0, [1], 0).PredictProbabilities([1], new double[1]),
    };

    public static TheoryData<string> Causes => [.. Mistakes.Keys];

    [Theory, MemberData(nameof(Causes))]
    public void BadInputNamesItsCause(string cause) =>
        Assert.Contains(cause, Assert.Throws<ArgumentException>(Mistakes[cause]).Message);

    [Theory, InlineData(1), InlineData(2), InlineData(9)]
    public void EveryFormOfARowGivesThePlainSum(int stride)
    {
        const int Columns = 50;
        var random = new Random(stride);
        double[] all =
        [
            .. Enumerable.Range(0, 3 * Columns).Select(k => k % stride == 0 ? random.NextDouble() - 0.5 : 0),
        ];
        float[] floats = [.. Enumerable.Range(0, Columns).Select(j => j % 4 == 1 ? 0 : random.NextSingle())];
        double[] row = Array.ConvertAll(floats, value => (double)value);
        int[] indices = [.. Enumerable.Range(0, Columns).Where(j => row[j] != 0).Reverse()];
        double[] values = Array.ConvertAll(indices, j => row[j]);
        double[] sums = [.. all.Chunk(Columns).Select((own, k) => k + own.Zip(row, (a, b) => a * b).Sum())];

        var counts = new RegressionModel(Loss.Poisson, 0, all.AsSpan(0, Columns), 1);
        Assert.All(
            [counts.PredictLinear(row, 2), counts.PredictLinear(floats, 2), counts.PredictLinear(indices, values, 2)],
            linear => Assert.Equal(sums[0] + 2, linear, 1e-14)
        );
        Assert.All([counts.Predict(row), counts.Predict(floats), counts.Predict(indices, values)], mean =>
            Assert.Equal(Math.Exp(sums[0]), mean, 1e-13)
        );

        var classes = new RegressionModel([4, 5, 6], [0, 1, 2], all, 1);
        double[] chances = new double[9];
        classes.PredictProbabilities(row, chances.AsSpan(0, 3));
        classes.PredictProbabilities(floats, chances.AsSpan(3, 3));
        classes.PredictProbabilities(indices, values, chances.AsSpan(6, 3));
        Assert.All(chances, (chance, k) => Assert.Equal(Math.Exp(sums[k % 3]) / sums.Sum(Math.Exp), chance, 1e-14));
        Assert.Equal(4 + Array.IndexOf(sums, sums.Max()), classes.Predict(indices, values));
    }

    [Fact]
    public void ALogisticModelGivesBothLabelsTheirDigits()
    {
        var model = new RegressionModel(Loss.Logistic, 0, [1], 1);
        double[] one = new double[2];
        double[] both = new double[4];

        model.PredictProbabilities([0], [20.0], one, offset: 30);
        model.PredictProbabilities(
            DenseOperator.FromRows([
                [50],
                [Math.Log(3)],
            ]),
            both
        );

        Assert.Equal(1, one[0] / Math.Exp(-50), 1e-14);
        Assert.Equal(one, both[..2]);
        Assert.Equal(0.25, both[2], 1e-15);
        Assert.Equal(0.75, both[3], 1e-15);
        Assert.Throws<InvalidOperationException>(() =>
            new RegressionModel(Loss.Squared, 0, [1], 1).PredictProbabilities([1], one)
        );
    }

    [Fact]
    public void AMillionColumnsCostNoMemory()
    {
        const int Columns = 1_000_000;
        int[] kept = [.. Enumerable.Range(0, 40).Select(k => 25_000 * k + 7)];
        double[] ones = Array.ConvertAll(kept, _ => 1.0);
        double[] row = [.. Enumerable.Repeat(double.NaN, Columns)];
        Array.ForEach(kept, column => row[column] = 0.5);
        float[] floats = Array.ConvertAll(row, value => (float)value);
        double[] chances = new double[2];

        long start = GC.GetAllocatedBytesForCurrentThread();
        var model = new RegressionModel(Loss.Logistic, [-20], Columns, kept, ones, 1);
        double PredictAll()
        {
            model.PredictProbabilities(row, chances);
            return chances[0] + model.Predict(row) + model.Predict(floats) + model.PredictLinear(kept, ones);
        }

        PredictAll();
        long warm = GC.GetAllocatedBytesForCurrentThread();
        double total = PredictAll();

        Assert.Equal(warm, GC.GetAllocatedBytesForCurrentThread());
        Assert.InRange(warm - start, 0, Columns / 10);
        Assert.Equal(21.5, total);
        Assert.Equal((Columns, 1), (model.Coefficients.Length, model.Coefficients[25_007]));
    }

    [Fact]
    public void ZerosAreNotListed()
    {
        var model = new RegressionModel(Loss.Squared, [0], 4, [0, 2, 3], [5, 0, 7], 1);

        Assert.Equal([0, 3], model.Indices.ToArray());
        Assert.Equal([5, 7], model.Values.ToArray());
        Assert.Equal(12, model.Predict([0, 2, 3], [1, double.NaN, 1]));
    }
}
