using System.Text.RegularExpressions;

namespace L1Native.Integration.Tests;

public partial class ManualTests
{
    public static TheoryData<string> Pages => ["README.md", "CHANGELOG.md", "samples/README.md", .. ManualPages()];

    [Theory, InlineData("README.md"), InlineData("packaging/README.md"), InlineData("docs/library.md")]
    [InlineData("docs/inverse-problems.md"), InlineData("docs/formulas.md"), InlineData("docs/studies.md")]
    [InlineData("docs/services.md")]
    public void EveryExampleIsPartOfACompiledSample(string page)
    {
        string[] sampleFiles = Directory.GetFiles(Repository.File("samples/L1Native.Samples"), "*.cs");
        string[] samples = [.. sampleFiles.Select(File.ReadAllText).Select(WithoutLayout)];

        MatchCollection blocks = Example().Matches(File.ReadAllText(Repository.File(page)));
        string[] examples = [.. blocks.Select(block => WithoutLayout(block.Groups["code"].Value))];

        Assert.NotEmpty(examples);
        Assert.All(examples, example => Assert.Contains(samples, sample => sample.Contains(example)));
    }

    [Theory, MemberData(nameof(Pages))]
    public void EveryLinkLeadsToAFileAndItsHeading(string page)
    {
        string path = Repository.File(page);
        foreach (Match link in Link().Matches(File.ReadAllText(path)))
        {
            string file = link.Groups["file"].Value;
            string target = file.Length == 0 ? path : Path.Combine(Path.GetDirectoryName(path)!, file);
            Assert.True(Path.Exists(target), $"{page} links to {file}, which is missing.");

            Group anchor = link.Groups["anchor"];
            if (anchor.Success)
                Assert.Contains(anchor.Value, File.ReadLines(target).Where(IsHeading).Select(AnchorOf));
        }
    }

    [Fact]
    public void TheReadmeListsEveryPage()
    {
        string readme = File.ReadAllText(Repository.File("README.md"));

        Assert.All(ManualPages(), page => Assert.Contains($"({page})", readme));
    }

    private static IEnumerable<string> ManualPages() =>
        Directory.GetFiles(Repository.File("docs"), "*.md").Select(page => $"docs/{Path.GetFileName(page)}");

    /// <summary>Drops indents and blank lines. The line breaks at both ends let only whole lines match.</summary>
    private static string WithoutLayout(string code)
    {
        string[] lines = code.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        return $"\n{string.Join('\n', lines)}\n";
    }

    private static bool IsHeading(string line) => line.StartsWith('#');

    private static string AnchorOf(string heading)
    {
        string hyphenated = heading.TrimStart('#', ' ').ToLowerInvariant().Replace(' ', '-');
        return string.Concat(hyphenated.Where(letter => char.IsLetterOrDigit(letter) || letter is '-' or '_'));
    }

    [GeneratedRegex("```csharp(?<code>.*?)```", RegexOptions.Singleline)]
    private static partial Regex Example();

    /// <summary>A link within the repository: an address with a colon does not match.</summary>
    [GeneratedRegex(@"\]\((?<file>[^):#]*)(?:#(?<anchor>[^)]+))?\)")]
    private static partial Regex Link();
}
