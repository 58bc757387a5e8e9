namespace L1Native.IO.Tests;

public class ColumnTests
{
    private static readonly ReadOptions Labels = new() { TargetIsLabels = true };
    private static readonly ReadOptions Drop = new() { Missing = MissingValues.Drop };

    [Fact]
    public void ColumnsAreChosenByNameInAnyCaseOrByNumber()
    {
        DataSet data = Read(
            " Sale Price ,id,w,zip,fold,o,a\n5,p,1,01,b,0.5,7\n6,q,0,1,a,0,8\n7,r,2,01,b,1,9\n",
            new()
            {
                Target = "sale_price",
                Weights = " W ",
                Offset = "6",
                Folds = "FOLD",
                Ignore = ["id"],
                Categorical = ["zip"],
            }
        );
        Assert.Equal(["zip=01", "zip=1", "a"], data.Schema.FeatureNames);
        Holds(
            data,
            [
                [1, 0, 7],
                [0, 1, 8],
                [1, 0, 9],
            ],
            5,
            6,
            7
        );
        Assert.Equal([1, 0, 2], data.Weights!.Value.ToArray());
        Assert.Equal([0.5, 0, 1], data.Offsets!.Value.ToArray());
        Assert.Equal([1, 0, 1], data.Folds!.Value.ToArray());
    }

    [Fact]
    public void TheTargetIsTheLastColumnWithoutAnotherUse()
    {
        Holds(
            Read("a,y,w\n1,2,3\n", new() { Weights = "w" }),
            [
                [1],
            ],
            2
        );
        Assert.Null(Read("a,y\n1,2\n").Weights);
    }

    [Fact]
    public void ABadChoiceIsRefused()
    {
        const string Text = "a,A,w,y\n1,2,-1,3\n";
        Holds(
            Read(Text, new() { Target = "A" }),
            [
                [1, -1, 3],
            ],
            2
        );
        Refused(() => Read(Text, new() { Target = "z" }), "--target 'z'", "'a', 'A', 'w', 'y'");
        Refused(() => Read(Text, new() { Target = "w", Ignore = ["w"] }), "both --target and --ignore");
        Refused(() => Read(Text, new() { Weights = "w" }), "line 2, column 'w'", "negative");
        Refused(() => Read("a,y\n1,no\n2,yes\n"), "line 2, column 'y'", "--loss logistic");
        Refused(() => Read("a,y\n1e39,1e39\n", new() { SinglePrecision = true }), "column 'a'", "--float32");
    }

    [Fact]
    public void RepeatedNamesAreNumbered() =>
        Assert.Equal(["a", "a.1", "x3", "a.2"], Read("a,a,,a,y\n1,2,3,4,5\n").Schema.FeatureNames);

    [Fact]
    public void SpellingsThatLookAlikeAreOneCategory()
    {
        DataSet data = Read(
            "g,y\ncafé,1\n cafe\u0301 ,2\nTRUE,3\ntrue,4\n\u1112\u1161\u11AB,5\n한,6\nNone,7\nnone,8\n"
        );
        Assert.Equal(["café", "None", "none", "true", "한"], data.Schema.Columns[0].Categories);
        Noted(data, "'None', 'none' are separate");
    }

    [Fact]
    public void ManyCategoriesAreStoredSparsely()
    {
        DataSet data = Read("a,g,y\n" + Lines(150, i => $"{(i == 7 ? "NA" : i % 2)},k{i % 50:00},{i}"), Drop);
        Assert.IsType<SparseOperator>(data.Features);
        int[] kept = [.. Enumerable.Range(0, 150).Where(i => i != 7)];
        Holds(data, [.. kept.Select(Row)], [.. kept.Select(i => (double)i)]);

        static double[] Row(int i) => [i % 2, .. Enumerable.Range(0, 50).Select(k => k == i % 50 ? 1.0 : 0)];
    }

    [Theory]
    [InlineData("yes", "no", "no,yes")]
    [InlineData("Yes", "no", "no,Yes")]
    [InlineData("TRUE", "False", "false,true")]
    [InlineData("+1", "-1.0", "-1,1")]
    [InlineData("10", "9", "9,10")]
    [InlineData("fraud", "0", "0,fraud")]
    public void AnyTwoLabelsServe(string positive, string negative, string saved)
    {
        foreach (
            DataSet data in new[]
            {
                Read($"a,y\n1,{positive}\n2,{negative}\n3,{positive}\n", Labels),
                Read($"{positive} 1:1\n{negative} 1:2\n{positive} 1:3\n", Labels, "a.svm"),
            }
        )
        {
            Holds(
                data,
                [
                    [1],
                    [2],
                    [3],
                ],
                1,
                0,
                1
            );
            Assert.Equal(saved.Split(','), data.Schema.Labels);
        }
    }

    [Fact]
    public void OtherThanTwoLabelsAreRefused()
    {
        Refused(() => Read("a,y\n1,yes\n2,no\n3,yse\n4,no\n5,yes\n", Labels), "line 4", "two labels", "'yse'");
        Refused(() => Read("a,y\n1,yes\n2,yes\n", Labels), "two labels", "has 1");
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    [InlineData(70_000)]
    public void AFewTextsAmongNumbersAreAFaultWhereverTheyAre(int row) =>
        Refused(
            () => Read("a,b,y\n" + Lines(80_000, i => $"1,{(i == row || i == 79_000 ? "about 5" : i % 3)},2")),
            $"line {row + 2}, column 'b'",
            "'about 5'"
        );

    [Fact]
    public void NumbersAfterAStartOfTextAreNotCategories() =>
        Refused(
            () => Read("b,y\n" + Lines(9000, i => $"{(i < 2500 ? "pending" : i % 3)},2")),
            "line 2, column 'b'",
            "'pending' is not a number"
        );

    [Theory]
    [InlineData("P{0:000}", "identifier")]
    [InlineData("2024-01-{0:00}", "date")]
    [InlineData("{0}/2/2024 10:30", "date")]
    [InlineData("{0:00}.02.2024", "date")]
    [InlineData("{0} March 2024", "date")]
    [InlineData("\"Jan {0}, 2024\"", "date")]
    [InlineData("${0}.50", "unit")]
    [InlineData("{0}%", "unit")]
    [InlineData("{0} kg", "unit")]
    public void WhatIsNeitherNumberNorCategoryIsNamed(string pattern, string words)
    {
        string text =
            "a,the column,y\n" + Lines(12, i => $"{i},{string.Format(CultureInfo.InvariantCulture, pattern, i + 1)},1");
        Refused(() => Read(text), "line 2", words, $"--ignore {ShellQuote}the column{ShellQuote}");
        Assert.Equal(1, Read(text, new() { Ignore = ["the column"] }).Schema.FeatureCount);
        Assert.Equal(13, Read(text, new() { Categorical = ["the column"] }).Schema.FeatureCount);
    }

    [Fact]
    public void AFewMeasuresAreCategoriesAndANumericIdentifierIsNoted()
    {
        DataSet data = Read("customer_id,term,y\n" + Lines(12, i => $"{i},{36 + 24 * (i % 2)} months,1"));
        Assert.Equal(["customer_id", "term=36 months", "term=60 months"], data.Schema.FeatureNames);
        Noted(data, "--ignore customer_id");
    }

    [Theory]
    [InlineData("")]
    [InlineData("NA")]
    [InlineData("NaN")]
    [InlineData("?")]
    [InlineData("#N/A")]
    [InlineData("\"\"")]
    public void AMissingValueIsRefusedOrDropped(string missing)
    {
        string text = $"height,g,y,note\n1,u,2,{missing}\n{missing},w,3,\n4,{missing},5,\n\n6,v,{missing},\n7,x,8,\n";
        Refused(() => Read(text, new() { Ignore = ["note"] }), "line 3, column 'height'", "--missing drop");
        DataSet data = Read(text, Drop with { Ignore = ["note"] });
        Holds(
            data,
            [
                [1, 1, 0],
                [7, 0, 1],
            ],
            2,
            8
        );
        Assert.Equal((3, 7, 4), (data.DroppedRows, data.SourceLine(1), data.SourceRow(1)));
        Noted(data, "Dropped 3 rows of 5");
    }

    [Fact]
    public void AColumnWithoutValuesIsNamed()
    {
        Refused(() => Read("a,b,y\n1,,2\n3,,4\n"), "--ignore b");
        Refused(() => Read("a,b,y\n1,,2\n3,,4\n", Drop), "every row", "--ignore b");
    }

    [Fact]
    public void ATargetFileStaysInStepWithDroppedRows()
    {
        using var folder = new Folder();
        ReadOptions options = Drop with
        {
            TargetFile = folder.Write("y.txt", "no\nmaybe\nNA\nyes\n"),
            TargetIsLabels = true,
        };
        Holds(
            Read("a,b\n1,2\n3,\n5,6\n7,8\n", options),
            [
                [1, 2],
                [7, 8],
            ],
            0,
            1
        );
        Refused(
            () => Read("a,b\n1,2\n3,4\n5,6\n7,8\n", options with { Missing = MissingValues.Refuse }),
            "y.txt, line 3"
        );
    }
}
