namespace L1Native.IO.Tests;

public class TableLayoutTests
{
    private const string Clean = "age,mass,y\n31,1234.5,2\n45,-0.25,7.5\n27,80,-1\n";

    private static readonly double[][] Rows =
    [
        [31, 1234.5],
        [45, -0.25],
        [27, 80],
    ];
    private static readonly double[] Target = [2, 7.5, -1];

    public static TheoryData<string> Spellings =>
        [
            Clean,
            Clean.TrimEnd(),
            Clean.Replace(',', ';'),
            Clean.Replace(',', '\t'),
            Clean.Replace(',', '|'),
            Clean.Replace(',', ' '),
            Clean.Replace(",", " , "),
            Clean.Replace("\n", "\r\n"),
            Clean.Replace('\n', '\r'),
            Clean.Replace("\n", "\r\r\n"),
            Clean.Replace("\n", "\n  \n"),
            Clean.Replace("\n", ",,\n"),
            Clean.Replace(',', ';').Replace('.', ','),
            Clean.Replace(',', '\t').Replace('.', ','),
            Clean.Replace(',', ' ').Replace('.', ','),
            Clean + ",,\n,,\n\u001A",
            "\uFEFF" + Clean,
            "sep=;\n" + Clean.Replace(',', ';'),
            "Plant readings\n" + Clean,
            "Plant readings, 2024\n\n" + Clean,
            "Plant readings,,\n,,\n" + Clean,
            "Source,lab 4,night shift\nSamples,3\n\n" + Clean,
            "Person,,Outcome\n" + Clean,
            "# Exported: 2024-01-02, 10:00\n# a 5\" disk, \"open\n" + Clean,
            "Readings of the second plant\n" + Clean.Replace(',', ' '),
            "# " + Clean,
            "# " + Clean.Replace(',', ' '),
            "```csv\n" + Clean + "```\n",
            Clean.Replace("y\n", "y\nyears,kg/m2,-\n"),
            Clean.Replace("45,", "# checked twice\n45,"),
            "age,mass,y\n31,1234.5,2,\n45,-0.25,7.5,\n27,80,-1,\n",
            "age,mass,y,\n31,1234.5,2\n45,-0.25,7.5\n27,80,-1\n",
            ",age,,mass,y\n,31,,1234.5,2\n,45,,-0.25,7.5\n,27,,80,-1\n",
            "  age     mass     y\n   31   1234.5     2\n   45 \t  -0.25   7.5  \n   27       80    -1\n",
            "| age | mass | y |\n|---|---:|---|\n| 31 | 1234.5 | 2 |\n| 45 | -0.25 | 7.5 |\n| 27 | 80 | -1 |\n",
            "\"age\",\"mass\",\"y\"\n\"31\",\"1,234.5\",\"2\"\n\"45\", \"-0.25\" ,\"7.5\"\n\"27\",\"80\",\"-1\"",
            "age,mass,y\n31,\"1234,5\",2\n45,\"-0,25\",\"7,5\"\n27,80,-1\n",
            "age;mass;y\n31;1.234,5;2\n45;-0,25;7,5\n27;80;-1\n",
            "age;mass;y\n31;1\u00A0234,5;2\n45;\u22120,25;7,5\n27;80;-1\n",
            "age;mass;y\n31;1'234.5;2\n45;-.25;7.5\n27;80.;-1\n",
            "age,mass,y\n３１,1.2345E+03,+2\n45,-2.5D-01,75e-1\n027,80.0,-1\n",
            ",age,mass,y\n0,31,1234.5,2\n1,45,-0.25,7.5\n2,27,80,-1\n",
            "Unnamed: 0,age,mass,y\n7,31,1234.5,2\n3,45,-0.25,7.5\n9,27,80,-1\n",
            "age\tmass\ty\nann\t31\t1234.5\t2\nbo\t45\t-0.25\t7.5\ncy\t27\t80\t-1\n",
        ];

    [Theory]
    [MemberData(nameof(Spellings))]
    public void EverySpellingGivesTheCleanTable(string text)
    {
        foreach (
            DataSet data in new[]
            {
                Read(text),
                DataReader.Read(new Pipe(Encoding.UTF8.GetBytes(text)), "pipe", new() { ChunkLength = 5, Threads = 2 }),
            }
        )
        {
            Holds(data, Rows, Target);
            Assert.Equal(["age", "mass"], data.Schema.FeatureNames);
            Assert.Equal("y", data.Schema.TargetName);
        }
    }

    [Theory]
    [InlineData("")]
    [InlineData("Readings\n")]
    [InlineData("# no names here\n# at all\n")]
    public void AHeaderIsOptional(string above)
    {
        DataSet data = Read(above + Clean[(Clean.IndexOf('\n') + 1)..]);
        Holds(data, Rows, Target);
        Assert.Equal(["x1", "x2"], data.Schema.FeatureNames);
    }

    [Theory]
    [InlineData("0,1,2", "0")]
    [InlineData("0,1,y", "0")]
    [InlineData("900,902,octane", "900")]
    [InlineData("2019,2020,2021", "2019")]
    public void NamesMayBeNumbers(string header, string first)
    {
        DataSet data = Read(header + "\n0.5,1.5,2\n2.5,0.25,1\n");
        Holds(
            data,
            [
                [0.5, 1.5],
                [2.5, 0.25],
            ],
            2,
            1
        );
        Assert.Equal(first, data.Schema.FeatureNames[0]);
        Noted(data, "--no-header");
    }

    [Fact]
    public void YearsOverCountsAreNames() =>
        Assert.Equal(["kind=u", "2019"], Read("kind,2019,2020\nu,5,7\nu,6,9\n").Schema.FeatureNames);

    [Fact]
    public void OptionsOverrideEachGuess()
    {
        Holds(
            Read("0,1,2\n0.5,1.5,2\n", new() { HasHeader = false }),
            [
                [0, 1],
                [0.5, 1.5],
            ],
            2,
            2
        );
        Holds(
            Read("7,3\n1,2\n4,5\n", new() { HasHeader = true }),
            [
                [1],
                [4],
            ],
            2,
            5
        );
        Holds(
            Read("a:y\n1:2\n", new() { Delimiter = ':' }),
            [
                [1],
            ],
            2
        );
        Holds(
            Read("a;y\n1.234;2\n", new() { DecimalMark = '.' }),
            [
                [1.234],
            ],
            2
        );
        Holds(
            Read("a;y\n1.234;2\n", new() { DecimalMark = ',' }),
            [
                [1234],
            ],
            2
        );
        Holds(
            Read("5 1:2\n", new() { Format = DataFormat.Libsvm }),
            [
                [2],
            ],
            5
        );
        Assert.Throws<ArgumentException>(() => Read(Clean, new() { Encoding = "klingon" }));
        Assert.Throws<ArgumentException>(() => Read(Clean, new() { Delimiter = '"' }));
    }

    [Theory]
    [InlineData("a,b,y\n1,2,3\n2,1,1\n5,1\n3,3,3\n", 4, null, "expected 3")]
    [InlineData("a,b,y\r\n\r\n1,2,3\r\n2,1,234,1\r\n3,3,3\r\n4,4,4\r\n", 4, null, "in quotes")]
    [InlineData("a,b,c,y\n1,2,3\n2,1,1\n", 2, null, "expected 4")]
    [InlineData("a,y\n5,2,3\n2,1,1\n", 2, null, "expected 2")]
    [InlineData("1,2\n1,2,3\n2,1,1\n3,1,1\n", 1, null, "expected 3")]
    [InlineData("1.5,2,oops\n1,2,3\n2,1,1\n", 1, null, "--header")]
    [InlineData("a,y\n1 kg,2 m\n1,2\n3,4\n", 2, "a", "'1 kg' is not a number")]
    [InlineData("a,y\n#REF!,#REF!\n1,2\n3,4\n", 2, "a", "'#REF!' is not a number")]
    [InlineData("a,y\n1,2\n3,4\na,y\n5,6\n", 4, "a", "repeated")]
    [InlineData("a,y\n1,2\n3,4\nTotal,6\n", 4, null, "looks like a total")]
    [InlineData("g,a,y\nu,1,2\nu,3,4\nTotal,4,6\n", 4, null, "total")]
    [InlineData("a;y\n1.234;2\n5;6\n", 2, "a", "--decimal")]
    [InlineData("a\ty\n1,234\t2\n5\t6\n", 2, "a", "--decimal")]
    [InlineData("a;y\n1,5;2\n2,5;6\n3.5;1\n", 4, "a", "decimal mark ','")]
    [InlineData("a,y\n1,2\ninf,3\n", 3, "a", "infinite")]
    [InlineData("a,y\n1,2\n2,1e999\n", 3, "y", "too large")]
    [InlineData("a,g,y\n1,u,2\n2,\"u,3\n3,u,4\n", 3, "g", "not closed")]
    [InlineData("g,a,y\n\"two\nlines\",1,2\nu,1,2\nu,x,3\n", 5, "a", "'x' is not a number")]
    public void AFaultIsNamedByLineAndColumn(string text, int line, string? column, string words)
    {
        DataFileException error = Refused(() => Read(text), "a.csv", $"line {line}", words);
        Assert.Equal((line, column), (error.Line, error.Column));
    }

    [Fact]
    public void InchMarksDoNotJoinRows()
    {
        DataSet data = Read("part,y\n5\" pipe,1\n6\" pipe,2\n\"5\"\" pipe\",3\n\"a,\r\nb\",4\n#FF0000,5\n");
        Assert.Equal(["#FF0000", "5\" pipe", "6\" pipe", "a,\nb"], data.Schema.Columns[0].Categories);
        Holds(
            data,
            [
                [0, 1, 0, 0],
                [0, 0, 1, 0],
                [0, 1, 0, 0],
                [0, 0, 0, 1],
                [1, 0, 0, 0],
            ],
            1,
            2,
            3,
            4,
            5
        );
        Assert.Equal(7, data.SourceLine(4));
    }

    [Fact]
    public void SpacesAndSemicolonsInTextAreNotDelimiters()
    {
        Assert.Equal(
            ["room=Room 101", "room=Room 7"],
            Read("room,y\nRoom 101,5\nRoom 7,6\nRoom 7,1\n").Schema.FeatureNames
        );
        Assert.Equal(["tags=a;b", "tags=c;d"], Read("tags,y\na;b,5\nc;d,6\na;b,1\n").Schema.FeatureNames);
        Assert.Equal(["mass, kg"], Read("mass, kg;height, m\n1,5;2,5\n3,5;4,5\n").Schema.FeatureNames);
    }

    [Fact]
    public void AGuessAboutThousandsIsNoted()
    {
        DataSet data = Read("a,y\n\"1,234\",1\n\"12,34,567\",2\n");
        Holds(
            data,
            [
                [1234],
                [1234567],
            ],
            1,
            2
        );
        Noted(data, "'1,234' was read as 1234");
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData(" \n\n", "empty")]
    [InlineData("a,b,y\n", "no rows")]
    [InlineData("y\n1\n2\n", "at least one feature")]
    [InlineData("[{\"a\": 1}]", "JSON")]
    public void AFileWithoutATableIsRefused(string text, string words) => Refused(() => Read(text), words);
}
