using System.Text.RegularExpressions;

namespace L1Native.Integration.Tests;

public partial class ManualTests
{
    public static TheoryData<string> Pages =>
        [
            "README.md",
            "samples/README.md",
            .. Directory.GetFiles(Repository.File("docs"), "*.md").Select(page => $"docs/{Path.GetFileName(page)}"),
        ];

    [Theory, InlineData("README.md"), InlineData("packaging/README.md"), InlineData("docs/library.md")]
    public void EveryExampleIsPartOfACompiledSample(string page)
    {
        string[] samples =
        [
            .. Directory
                .GetFiles(Repository.File("samples/L1Native.Samples"), "*.cs")
                .Select(path => Lines(File.ReadAllText(path))),
        ];
        MatchCollection examples = Example().Matches(File.ReadAllText(Repository.File(page)));
        Assert.NotEmpty(examples);
        Assert.All(examples.Select(example => Lines(example.Groups[1].Value)), code =>
            Assert.Contains(samples, sample => sample.Contains(code))
        );
    }

    [Theory, MemberData(nameof(Pages))]
    public void EveryLinkLeadsToAFileAndItsHeading(string page)
    {
        string path = Repository.File(page);
        Assert.All(Link().Matches(File.ReadAllText(path)), link =>
        {
            string target =
                link.Groups[1].Length == 0 ? path : Path.Combine(Path.GetDirectoryName(path)!, link.Groups[1].Value);
            Assert.True(Path.Exists(target), $"{page} links to {link.Groups[1].Value}, which is missing.");
            if (link.Groups[2].Success)
                Assert.Contains(
                    link.Groups[2].Value,
                    File.ReadLines(target).Where(line => line.StartsWith('#')).Select(Anchor)
                );
        });
    }

    [Fact]
    public void TheReadmeListsEveryPage() =>
        Assert.All(Directory.GetFiles(Repository.File("docs"), "*.md"), page =>
            Assert.Contains($"(docs/{Path.GetFileName(page)})", File.ReadAllText(Repository.File("README.md")))
        );

    private static string Lines(string code) =>
        $"\n{string.Join('\n', code.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))}\n";

    private static string Anchor(string heading) =>
        string.Concat(
            heading
                .TrimStart('#', ' ')
                .ToLowerInvariant()
                .Replace(' ', '-')
                .Where(letter => char.IsLetterOrDigit(letter) || letter is '-' or '_')
        );

    [GeneratedRegex("```csharp(.*?)```", RegexOptions.Singleline)]
    private static partial Regex Example();

    [GeneratedRegex(@"\]\(([^):#]*)(?:#([^)]+))?\)")]
    private static partial Regex Link();
}
