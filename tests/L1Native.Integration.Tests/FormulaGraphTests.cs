using System.Globalization;
using System.Text;
using L1Native.IO;
using Microsoft.ML.OnnxRuntime;
using Microsoft.ML.OnnxRuntime.Tensors;

namespace L1Native.Integration.Tests;

/// <summary>ONNX Runtime's predictions from a formula's raw columns, against the library's.</summary>
public class FormulaGraphTests
{
    private const string Everything =
        "(a + log(b) + k + spline(b, 4) + bins(a, 3))^2 + poly(sqrt(b), 3) * category(n) + n + a:log1p(b):n"
        + " + k:category(n):a + spline(days(d), 3) + month(d) * a + weekday(d) + hour(d) + poly(hour(d), 2)";

    private static readonly string[] Header = ["a", "b", "n", "k", "d", "y", "g"];

    [Theory]
    [InlineData("log(y)", "squared", MissingValues.Impute)]
    [InlineData("log1p(y)", "huber", MissingValues.Drop)]
    [InlineData("sqrt(y)", "squared", MissingValues.Drop)]
    [InlineData("y", "gamma", MissingValues.Impute)]
    [InlineData("g", "multinomial", MissingValues.Impute)]
    public void AGraphWorksOutEveryKindOfTerm(string target, string loss, MissingValues missing)
    {
        var reading = new ReadOptions
        {
            Formula = $"{target} ~ {Everything}",
            Missing = missing,
            TargetIsClasses = target == "g",
        };
        using DataSet data = DataReader.Read(Csv(Draw(300, spread: 1)), "a.csv", reading);
        RegressionModel fitted = data.Fit(
            new()
            {
                Loss = Loss.FromName(loss),
                LambdaRatio = 0.01,
                L1Ratio = 1e-4,
            }
        ).Model;
        var file = new MemoryStream();
        new SavedModel(fitted, data.Schema).Save(file);
        file.Position = 0;

        // The new rows reach beyond the knots, and have levels that training lacked.
        Assert.InRange(fitted.Coefficients.Count(0.0), 0, fitted.Coefficients.Length / 2);
        AssertSame(SavedModel.Load(file), Draw(80, spread: 2), missing);
    }

    [Fact]
    public void AGraphHasInputsOnlyForWhatIsKept()
    {
        using DataSet data = DataReader.Read(
            Csv(Draw(50, spread: 1)),
            "a.csv",
            new() { Formula = $"y ~ {Everything}", Missing = MissingValues.Impute }
        );
        SavedModel Keeping(string kept) =>
            new(
                new RegressionModel(
                    Loss.Squared,
                    1,
                    [.. data.Schema.FeatureNames.Select(name => name == kept ? 1.0 : 0)],
                    0
                ),
                data.Schema
            );

        Assert.Equal(["a", "k"], AssertSame(Keeping("a:k=u"), Draw(20, spread: 1), MissingValues.Impute).Order());
        Assert.Equal(["d"], AssertSame(Keeping("d=(missing)"), Draw(20, spread: 1), MissingValues.Impute));
        Assert.Equal(["a"], AssertSame(Keeping("nothing"), Draw(20, spread: 1), MissingValues.Impute));
    }

    [Theory]
    [InlineData(
        "days",
        "31/01/2024",
        "1/2/2024|29.02.00 9:05|01-03-1900 23:59:59|1969-12-31T23:00:00Z|2024-03-01T01:02:03-05:00| 2100/3/1 "
    )]
    [InlineData(
        "days",
        "01/31/2024",
        "1/2/24 12:05 AM|1/2/69 12:05:09 PM|1/2/2024 1:05 PM|2024-01-02 01:02:03.000+01:00"
    )]
    [InlineData(
        "days",
        "2024-01-31",
        "20240229|2024-05|May 2024|23-May-24|31 OCT 1969|1. Dezember 2024|January 31st, 2024|2024-Dec-31"
    )]
    [InlineData(
        "days",
        "2024-01-31",
        "2024-01-31T14:30+01:00|2024-01-31T14:30Z|2024-01-31 14:30-05:00|2024-01-31 14:30:09 +0530"
    )]
    [InlineData(
        "days",
        "2024-01-31",
        "Jan 31, 2024, 2:30pm|2024-01-31 12:54:05AM|2024-01-31 00:54 EST|2024-01-31 12:10 AMT"
    )]
    [InlineData("days", "99-01-31", "24-01-02|2024-01-02")]
    [InlineData("hour", "9:00", "0:10|9:30 PM|23:59:59|2024-01-02 07:00")]
    public void AGraphReadsDatesInTheOrderOfTraining(string function, string trained, string texts)
    {
        string[][] RowsOf(string cells) =>
            [.. cells.Split('|').Select(cell => new[] { "1", "1", "1", "u", cell, "1", "p" })];
        using DataSet data = DataReader.Read(
            Csv(RowsOf(trained)),
            "a.csv",
            new() { Formula = $"y ~ poly({function}(d), 1)" }
        );
        var saved = new SavedModel(new RegressionModel(Loss.Squared, 0, [1], 0), data.Schema);

        AssertSame(saved, RowsOf(texts), MissingValues.Refuse);
        Assert.All(
            Run(
                saved,
                RowsOf(
                    "31 Foo 2024|2024-13-01|2023-02-29|2024-04-31|2024-01-31 25:00|2024-01-31 13:30 PM|99999999|2023.1|soon||NA"
                )
            ).Values,
            value => Assert.True(double.IsNaN(value))
        );
    }

    private static string[][] Draw(int rows, int spread)
    {
        var random = new Random(rows);
        string[] Row(int row)
        {
            (double a, double b) = (spread * (random.NextDouble() - 0.5), spread * 5 * random.NextDouble());
            DateTime date = new DateTime(1965, 1, 1).AddSeconds(random.Next(spread * 300_000_000));
            object[] cells =
            [
                a,
                b,
                random.Next(3 * spread),
                "uvwxyz"[random.Next(3 * spread)],
                date.ToString("s"),
                Math.Exp(a * b + random.NextDouble()),
                "pqr"[row % 3],
            ];
            return
            [
                .. cells.Select(
                    (cell, k) => k < 5 && row % 17 == k ? "" : Convert.ToString(cell, CultureInfo.InvariantCulture)!
                ),
            ];
        }

        return [.. Enumerable.Range(0, rows).Select(Row)];
    }

    private static MemoryStream Csv(string[][] rows) =>
        new(Encoding.UTF8.GetBytes(string.Concat(rows.Prepend(Header).Select(row => $"{string.Join(';', row)}\n"))));

    /// <summary>Returns the graph's inputs. A row that a prediction drops for its gap must get NaN.</summary>
    private static string[] AssertSame(SavedModel saved, string[][] cells, MissingValues missing)
    {
        using DataSet rows = saved.ReadRows(Csv(cells), "new.csv", new() { Missing = missing });
        int width = saved.Model.Intercepts.Length;
        double[] kept = width == 1 ? saved.Predict(rows) : new double[rows.Features.Rows * width];
        if (width > 1)
            saved.Model.PredictProbabilities(rows.Features, kept);
        double[] expected = [.. Enumerable.Repeat(double.NaN, cells.Length * width)];
        foreach ((int row, double[] values) in kept.Chunk(width).Index())
            values.CopyTo(expected, rows.SourceRow(row) * width);

        (string[] inputs, double[] actual) = Run(saved, cells);
        Assert.Equal(expected, actual, (a, b) => a.Equals(b) || Math.Abs(a - b) <= 1e-12 * Math.Max(1, Math.Abs(a)));
        return inputs;
    }

    private static (string[] Inputs, double[] Values) Run(SavedModel saved, string[][] cells)
    {
        var graph = new MemoryStream();
        saved.ExportOnnx(graph);
        using var session = new InferenceSession(graph.ToArray());
        NamedOnnxValue Input(string name)
        {
            string[] texts = Array.ConvertAll(cells, row => row[Array.IndexOf(Header, name)]);
            if (session.InputMetadata[name].ElementType == typeof(string))
                return NamedOnnxValue.CreateFromTensor(name, new DenseTensor<string>(texts, [cells.Length, 1]));

            double[] numbers = Array.ConvertAll(texts, text =>
                text == "" ? double.NaN : double.Parse(text, CultureInfo.InvariantCulture)
            );
            return NamedOnnxValue.CreateFromTensor(name, new DenseTensor<double>(numbers, [cells.Length, 1]));
        }

        using var results = session.Run([.. session.InputNames.Select(Input)]);
        return ([.. session.InputNames], [.. results[0].AsEnumerable<double>()]);
    }
}
