namespace L1Native.IO.Tests;

public class TextTests
{
    [Theory]
    [InlineData("utf-8", true, null, "größe €")]
    [InlineData("utf-16", true, null, "größe 😀")]
    [InlineData("utf-16", false, null, "maß")]
    [InlineData("utf-16be", true, "1252", "größe")]
    [InlineData("utf-32", true, null, "größe")]
    [InlineData("1252", false, null, "größe € été")]
    [InlineData("1251", false, "cp1251", "масса")]
    [InlineData("shift_jis", false, "shift_jis", "ポンプ")]
    public void TextIsDecoded(string encoding, bool marked, string? option, string name)
    {
        DataSet data = Read(
            TextEncodings.Find(encoding)!.GetBytes($"{(marked ? "\uFEFF" : "")}{name}|y\n1|2\n"),
            new() { Encoding = option }
        );
        Assert.Equal([name], data.Schema.FeatureNames);
        Assert.Equal(encoding == "1252", data.Notes.Any(note => note.Contains("--encoding")));
    }

    [Fact]
    public void AWrongEncodingIsRefused() =>
        Refused(() => Read([.. "a"u8, 0xE9, .. ",y\n1,2\n"u8], new() { Encoding = "utf8" }), "--encoding");

    [Fact]
    public void TheLocaleChangesNothing()
    {
        var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        culture.NumberFormat.NumberDecimalSeparator = ",";
        culture.NumberFormat.NumberGroupSeparator = ".";
        culture.NumberFormat.NegativeSign = "~";
        CultureInfo before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = culture;
        try
        {
            DataSet data = Read("a,y\n 1.234,-0.5\n-2.,1.5\n", new() { TargetIsLabels = true });
            Holds(
                data,
                [
                    [1.234],
                    [-2],
                ],
                0,
                1
            );
            Assert.Equal(["-0.5", "1.5"], data.Schema.Labels);
            var text = new StringWriter(culture);
            new CsvWriter(text).Write(-1.5);
            Assert.Equal("-1.5", text.ToString());
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Fact]
    public void TheFastNumberParserAgreesWithTheRuntimes()
    {
        const NumberStyles Styles =
            NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;
        var random = new Random(1);
        string[] formats = ["R", "E18", "F6", "E40"];
        for (int trial = 0; trial < 300_000; trial++)
        {
            string text =
                trial % 3 == 0
                    ? BitConverter
                        .Int64BitsToDouble(random.NextInt64())
                        .ToString(formats[trial % 4], CultureInfo.InvariantCulture)
                    : random.GetString(
                        trial % 3 == 1 ? "0019..,-+eE x:/\u0130\u0231" : "00000123456789.e-",
                        random.Next(1, trial % 3 == 1 ? 7 : 30)
                    );
            bool valid =
                double.TryParse(text, Styles, CultureInfo.InvariantCulture, out double expected)
                && double.IsFinite(expected)
                && text[^1] != '.';
            string withCommas = string.Concat(text.Select(SwapPointAndComma));
            (NumberFormat, string)[] spellings = [(NumberFormat.Plain, text), (NumberFormat.Comma, withCommas)];
            foreach ((NumberFormat format, string cell) in spellings)
            {
                bool parsed = format.TryParsePlain(cell, out double actual);
                if (parsed != valid && text[0] != ' ')
                    Assert.Fail($"'{cell}' is {(valid ? "a" : "no")} number, but gave {actual}.");
                if (
                    parsed
                    && valid
                    && BitConverter.DoubleToInt64Bits(expected) != BitConverter.DoubleToInt64Bits(actual)
                )
                    Assert.Fail($"'{cell}' gave {actual}.");
            }
        }
    }

    [Fact]
    public void TheVectorParserReadsEveryShortDecimalExactlyAndNothingElse()
    {
        var random = new Random(2);
        for (int trial = 0; trial < 300_000; trial++)
        {
            string cell = random.GetString(
                trial % 2 == 0 ? "0123456789012345678999.-" : "019.-,/: e\u0130\u012E",
                random.Next(trial % 2 == 0 ? 18 : 4)
            );
            bool valid = double.TryParse(
                cell,
                NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint,
                CultureInfo.InvariantCulture,
                out double expected
            );
            bool parsed = ShortDecimal.TryParse(
                random.GetString("19.-,", 16) + cell,
                cell.Length,
                '.',
                out double actual
            );
            Assert.True(
                parsed
                    == (
                        valid
                        && cell.Length <= 16
                        && cell[^1] != '.'
                        && System.Runtime.Intrinsics.Vector128.IsHardwareAccelerated
                    ),
                cell
            );
            Assert.True(
                !parsed || BitConverter.DoubleToInt64Bits(expected) == BitConverter.DoubleToInt64Bits(actual),
                cell
            );
        }
    }

    [Theory]
    [InlineData("\n", false)]
    [InlineData("\r\n", true)]
    [InlineData("\r", false)]
    public void ALongFileOfNumbersIsStoredOnceWithoutItsGaps(string lineEnd, bool narrow)
    {
        string text =
            "a;b;c;y\n"
            + Lines(40_000, i => $"{(i % 999 == 5 ? "\n" : "")}{i};{(i % 1000 == 7 ? "NA" : "1")};-{i},25;{i}")
                .TrimEnd();
        DataSet data = Read(
            text.Replace("\n", lineEnd),
            new()
            {
                Missing = MissingValues.Drop,
                SinglePrecision = narrow,
                Threads = 3,
                BlockEntries = 90_000,
            }
        );
        double[] kept = [.. Enumerable.Range(0, 40_000).Where(i => i % 1000 != 7).Select(i => (double)i)];
        double[] sums = new double[kept.Length];
        data.Features.Apply([5, 1, 4], sums);
        Assert.Equal(kept, sums);
        Assert.Equal(kept, data.Target.ToArray());
        Assert.Equal(
            60_000,
            Read($"a,y{lineEnd}" + Lines(60_000, i => $"{i},1").Replace("\n", lineEnd).TrimEnd()).Features.Rows
        );
    }

    [Theory]
    [InlineData("1,23")]
    [InlineData("1,2345")]
    [InlineData("0,123")]
    [InlineData("1234,567")]
    [InlineData("1,234 567")]
    [InlineData("1.5,000")]
    [InlineData("1 2")]
    [InlineData("1D5")]
    [InlineData("0x10")]
    [InlineData("1_000")]
    [InlineData("-")]
    public void AMalformedNumberIsNotRead(string text) => Assert.False(NumberFormat.Point.TryParse(text, out _));

    [Theory]
    [InlineData(1, 1 << 18)]
    [InlineData(4, 97)]
    public void ALargeTableIsTheSameOnAnyThreadsAndChunks(int threads, int chunkLength)
    {
        string[] kinds = ["\"a\r\nb\"", "c\"", "\"d,\"\"\""];
        string text = "g,a,y\r\n" + Lines(30_000, i => $"{kinds[i % 3]},{i / 8.0},{-i}\r");
        DataSet data = Read(
            text,
            new()
            {
                Threads = threads,
                ChunkLength = chunkLength,
                BlockEntries = 70_000,
            }
        );
        double[] sums = new double[30_000];
        data.Features.Apply([1e6, 2e6, 3e6, 8], sums);
        Assert.Equal(Enumerable.Range(0, 30_000).Select(i => (i % 3 + 1) * 1e6 + i), sums);
        Assert.Equal(Enumerable.Range(0, 30_000).Select(i => (double)-i), data.Target.ToArray());
        Assert.Equal(40_001, data.SourceLine(29_999));
    }

    [Fact]
    public void EveryMemberOfAGzipFileIsRead() =>
        Holds(
            Read([.. Gzip("a,y\n1,2\n"u8.ToArray()), .. Gzip("3,4\n"u8.ToArray())]),
            [
                [1],
                [3],
            ],
            2,
            4
        );

    private static char SwapPointAndComma(char character) =>
        character switch
        {
            '.' => ',',
            ',' => '.',
            _ => character,
        };
}
