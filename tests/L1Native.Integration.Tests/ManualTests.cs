using System.Text.RegularExpressions;

namespace L1Native.Integration.Tests;

public partial class ManualTests
{
    [Theory, InlineData("README.md"), InlineData("packaging/README.md"), InlineData("docs/library.md")]
    public void EveryExampleIsPartOfACompiledSample(string page)
    {
        string[] samples = [.. Directory.GetFiles(Repository.File("samples/L1Native.Samples"), "*.cs").Select(path => Lines(File.ReadAllText(path)))];
        MatchCollection examples = Example().Matches(File.ReadAllText(Repository.File(page)));
        Assert.NotEmpty(examples);
        Assert.All(examples.Select(example => Lines(example.Groups[1].Value)), code => Assert.Contains(samples, sample => sample.Contains(code)));
    }

    private static string Lines(string code) => $"\n{string.Join('\n', code.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))}\n";

    [GeneratedRegex("```csharp(.*?)```", RegexOptions.Singleline)]
    private static partial Regex Example();
}
