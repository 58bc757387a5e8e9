namespace L1Native.IO.Tests;

public class PredictionTests
{
    private static readonly DataSchema Schema = Read(
        "id,Body Mass,colour,o,y\n1,5,red,0,1\n2,6,blue,0,2\n",
        new() { Ignore = ["id"], Offset = "o" }
    ).Schema;

    [Theory]
    [InlineData("id,Body Mass,colour,o,y\n9,7.5,red,3,NA\n")]
    [InlineData("remark;O ;COLOUR;body_mass\n2024-01-01;3;Red;7,5\n")]
    [InlineData("9,7.5,red,3,0\n")]
    [InlineData("9,7.5,red,3\n")]
    [InlineData("7.5,red,3\n")]
    public void ColumnsAreMatchedByNameOrElseByPosition(string text)
    {
        DataSet data = Predict(text, Schema);
        Holds(
            data,
            [
                [7.5, 0, 1],
            ]
        );
        Assert.Equal([3], data.Offsets!.Value.ToArray());
    }

    [Fact]
    public void WhatTheModelLacksIsNamed()
    {
        Refused(() => Predict("colour,z\nred,1\n", Schema), "'Body Mass', 'o'", "missing");
        Refused(() => Predict("1,2\n", Schema), "2 columns", "needs 3");
        Refused(() => Predict("Body Mass,colour,o\nheavy,red,1\n", Schema), "line 2, column 'Body Mass'");
        Refused(() => Predict("1 1:2\n", Schema, name: "a.svm"), "offset");
        Refused(() => Predict("AB,y\n1,2\n", Read("a_b,ab,y\n1,2,3\n").Schema), "'a_b'", "missing");
    }

    [Fact]
    public void AnUnseenCategorySetsNoFeatureAndIsNoted()
    {
        DataSet data = Predict("Body Mass,colour,o\n1,blue,0\n2,green,0\n3,green,0\n", Schema);
        Holds(
            data,
            [
                [1, 1, 0],
                [2, 0, 0],
                [3, 0, 0],
            ]
        );
        Noted(data, "never seen 'green' (2 rows, from line 3)");
    }

    [Fact]
    public void NumberedCategoriesSurviveBeingSavedAsFloats() =>
        Holds(
            Predict("g\n10.0\n2\n", Read("g,y\n2,1\n10,2\n", new() { Categorical = ["g"] }).Schema),
            [
                [0, 1],
                [1, 0],
            ]
        );

    [Fact]
    public void NamesThatAreNumbersAreRecognised() =>
        Holds(
            Predict("1,0\n7,8\n", Read("0,1,y\n0.5,1.5,2\n").Schema),
            [
                [8, 7],
            ]
        );

    [Fact]
    public void OneFeatureMayHaveDecimalCommas() =>
        Holds(
            Predict("a\n1,5\n2,25\n", Read("a,y\n1,2\n").Schema),
            [
                [1.5],
                [2.25],
            ]
        );

    [Fact]
    public void TheLibsvmBaseCannotShift()
    {
        DataSchema fromZero = Read("1 0:1 2:1\n", name: "a.svm").Schema;
        DataSchema fromOne = Read("1 1:1 3:1\n", name: "a.svm").Schema;
        Holds(
            Predict("0 1:5\n", fromZero, name: "b.svm"),
            [
                [0, 5, 0],
            ]
        );
        Holds(
            Predict("1:5\n", fromOne, name: "b.svm"),
            [
                [5, 0, 0],
            ]
        );
        Refused(() => Predict("0 1:5\n0 0:5\n", fromOne, name: "b.svm"), "line 2", "--index-base 0");
        Holds(
            Predict("0 0:5\n", fromOne, new() { IndexBase = 0 }, "b.svm"),
            [
                [5, 0, 0],
            ]
        );

        DataSet wider = Predict("0 3:5 900:1\n", fromOne, name: "b.svm");
        Holds(
            wider,
            [
                [0, 0, 5],
            ]
        );
        Noted(wider, "index 900");
    }

    [Fact]
    public void DataWithoutNamesMustHaveTheModelsWidth()
    {
        var two = new DataSchema([], 2);
        Holds(
            Predict("p,q\n1,2\n", two),
            [
                [1, 2],
            ]
        );
        Refused(() => Predict("1,2,3,4\n", two), "4 columns");
        Refused(() => Predict("0 3:1\n", two, name: "a.svm"), "beyond the model's last");
        Refused(() => DataReader.ReadForPrediction(Fixture("f8-c.npy"), two), "3 columns", "has 2");
    }
}
