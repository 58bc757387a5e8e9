namespace L1Native.Cli.Tests;

public sealed record Outcome(int Code, string Out, string Error)
{
    public JsonElement Json => JsonDocument.Parse(Out).RootElement;
}

/// <summary>Runs commands in this process, on files in a folder of the test's own.</summary>
public abstract class CommandTest : IDisposable
{
    /// <summary>
    /// Orthogonal columns with mean 0 and deviations 1, 2 and 1, and y = 10 + 3 a - b + c / 2.
    /// So the lasso shrinks the standardised effects 3, -2 and 1/2 towards 0 by lambda.
    /// </summary>
    protected const string Orthogonal = "a,b,c,y\n1,2,1,11.5\n1,-2,-1,14.5\n-1,2,-1,4.5\n-1,-2,1,9.5\n";

    protected static readonly string Diabetes = Path.Join(AppContext.BaseDirectory, "diabetes.csv");

    protected string Folder { get; } = Directory.CreateTempSubdirectory("l1native-").FullName;

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected static void Near(ReadOnlySpan<double> expected, ReadOnlySpan<double> actual, double tolerance = 1e-6)
    {
        Assert.Equal(expected.Length, actual.Length);
        for (int k = 0; k < expected.Length; k++)
            Assert.Equal(expected[k], actual[k], tolerance);
    }

    protected static double Parse(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    protected string PathOf(string name) => Path.Join(Folder, name);

    protected void Write(string name, string text) => File.WriteAllText(PathOf(name), text);

    protected string[][] ReadCsv(string name) => [.. File.ReadLines(PathOf(name)).Select(row => row.Split(','))];

    /// <summary>
    /// Splits at spaces. A word that starts with ~ is a file in the folder, and DIABETES is the sample.
    /// </summary>
    protected string[] Split(string command) =>
        [.. command.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(Expand)];

    protected Outcome Run(string command, CancellationToken cancellation = default)
    {
        using var output = new StringWriter { NewLine = "\n" };
        using var error = new StringWriter();
        using var session = new Session(output, error, cancellation);
        int code = App.Run(Split(command), session);
        return new(code, output.ToString(), error.ToString());
    }

    protected Outcome Succeed(string command)
    {
        Outcome outcome = Run(command);
        Assert.True(outcome.Code == 0, $"Exit code {outcome.Code}: {outcome.Error}");
        return outcome;
    }

    protected JsonElement Json(string command) => Succeed(command + " --json").Json;

    protected void Refuse(string command, string words)
    {
        Outcome outcome = Run(command);
        Assert.Contains(words, outcome.Error);
        Assert.DoesNotContain("   at ", outcome.Error);
        Assert.Equal((2, ""), (outcome.Code, outcome.Out));
    }

    /// <summary>
    /// y = 2 x, with a little noise, under a title and a header. Rows 3 and 20, on lines 6 and 23, are far off.
    /// </summary>
    protected void WriteOutliers(string name) =>
        Write(
            name,
            "Readings\nx,y\n"
                + string.Concat(
                    Enumerable
                        .Range(0, 40)
                        .Select(i => Invariant($"{i},{2 * i + 0.1 * Math.Sin(7 * i) + (i is 3 or 20 ? 50 : 0)}\n"))
                )
        );

    private string Expand(string word) =>
        word switch
        {
            ['~', ..] => PathOf(word[1..]),
            "DIABETES" => Diabetes,
            _ => word,
        };
}

internal static class JsonFields
{
    public static JsonElement At(this JsonElement json, string path) =>
        path.Split('.').Aggregate(json, (parent, name) => parent.GetProperty(name));

    public static double Number(this JsonElement json, string path) => json.At(path).GetDouble();

    public static string? Text(this JsonElement json, string path) => json.At(path).GetString();

    public static JsonElement[] Items(this JsonElement json, string path) => [.. json.At(path).EnumerateArray()];

    public static double[] Numbers(this JsonElement json, string path) =>
        [.. json.Items(path).Select(item => item.GetDouble())];

    public static string[] Texts(this JsonElement json, string path) =>
        [.. json.Items(path).Select(item => item.GetString()!)];
}
