using L1Native.IO;
using Microsoft.Data.Analysis;
using Microsoft.ML;

namespace L1Native.Integration.Tests;

public class DataFrameTests
{
    private static DataFrame Frame =>
        new(
            new DoubleDataFrameColumn("area", House.All.Select(house => house.Area)),
            new Int32DataFrameColumn("_rooms", House.All.Select(house => house.Rooms)),
            new StringDataFrameColumn("zone", House.All.Select(house => house.Zone)),
            new BooleanDataFrameColumn("garden", House.All.Select(house => house.Garden)),
            new DoubleDataFrameColumn("years", House.All.Select(house => house.Years)),
            new DoubleDataFrameColumn("price", House.All.Select(house => house.Price)),
            new StringDataFrameColumn("grade", House.All.Select(house => house.Grade))
        );

    [Theory]
    [InlineData(MissingValues.Impute)]
    [InlineData(MissingValues.Drop)]
    public void AFrameGivesTheModelThatItsFileDoes(MissingValues missing)
    {
        var reading = new ReadOptions
        {
            Missing = missing,
            TargetIsClasses = true,
            Weights = "years",
            Categorical = ["_rooms"],
        };
        var options = new FitOptions { Loss = Loss.Multinomial, LambdaRatio = 0.1 };
        using DataSet file = House.Read(reading);
        using DataSet frame = Frame.ToDataSet(reading);
        Assert.Equal(file.Schema.FeatureNames, frame.Schema.FeatureNames);
        Assert.Equal(file.DroppedRows, frame.DroppedRows);
        Assert.Equal(file.Fit(options).Model.Coefficients.ToArray(), frame.Fit(options).Model.Coefficients.ToArray());
    }

    [Fact]
    public void AFormulaReadsAFramesDates()
    {
        DateTime[] dates = [.. Enumerable.Range(0, 28).Select(day => new DateTime(2024, 1, 1).AddDays(day))];
        double[] sales =
        [
            .. dates.Select(date => Math.Exp(date.Day / 10.0 + (date.DayOfWeek == DayOfWeek.Saturday ? 1 : 0))),
        ];
        var frame = new DataFrame(new DateTimeDataFrameColumn("day", dates), new DoubleDataFrameColumn("sales", sales));

        using DataSet data = frame.ToDataSet(new() { Formula = "log(sales) ~ days(day) + weekday(day)" });
        var saved = new SavedModel(data.Fit(new() { Lambda = 1e-9 }).Model, data.Schema);
        using DataSet rows = saved.ReadRows(frame);

        Assert.Equal(sales, saved.Predict(rows), (a, b) => Math.Abs(a / b - 1) < 1e-6);
    }

    [Fact]
    public void AFramesGapsAreNamedAndNeverTakenForZeros()
    {
        string message = Assert.Throws<DataFileException>(() => Frame.ToDataSet(new() { Target = "price" })).Message;
        Assert.Contains("'area' (13 rows), '_rooms' (9 rows)", message);
        Assert.Contains(
            "multinomial",
            Assert.Throws<DataFileException>(() => Frame.ToDataSet(new() { Missing = MissingValues.Drop })).Message
        );
    }

    [Fact]
    public void AModelSavedToAStreamPredictsAFrameByItsNames()
    {
        using DataSet file = House.Read(new() { Missing = MissingValues.Impute, Target = "price" });
        RegressionModel model = file.Fit(new() { LambdaRatio = 0.01 }).Model;
        using var stream = new MemoryStream();
        new SavedModel(model, file.Schema).Save(stream);
        stream.Position = 0;
        var saved = SavedModel.Load(stream);
        Assert.Equal(model.ToString(), saved.Model.ToString());
        Assert.Equal(model.Coefficients[0], saved.Model.CoefficientsByName()["area"]);

        using DataSet rows = saved.ReadRows(new DataFrame(Frame.Columns.Reverse()));
        (double[] expected, double[] actual) = (new double[90], new double[90]);
        model.Predict(file.Features, expected);
        saved.Model.Predict(rows.Features, actual);
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [Fact]
    public void AViewsVectorsBecomeColumnsAndItsKeysCategories()
    {
        var ml = new MLContext();
        IDataView view = MLNetData.Diabetes(ml);
        view = ml.Transforms.Conversion.MapValueToKey("Sex").Fit(view).Transform(view);
        using DataSet data = view.ToDataSet(new() { Target = "Label", Ignore = ["Age", "Features.1"] });
        Assert.Equal(["Features.0", "Features.2"], data.Schema.FeatureNames.Take(2));
        Assert.Equal(["Sex=1", "Sex=2"], data.Schema.FeatureNames.TakeLast(2));
        Assert.Equal(0.517748, data.Fit(new() { Lambda = 0 }).ExplainedDeviance, 1e-5); // By scikit-learn.
    }
}
