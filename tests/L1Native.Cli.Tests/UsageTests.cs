using System.Text.RegularExpressions;

namespace L1Native.Cli.Tests;

public sealed partial class UsageTests : CommandTest
{
    private static readonly string Manual = File.ReadAllText(Path.Join(AppContext.BaseDirectory, "command-line.md"));

    public UsageTests() => Write("a.csv", Orthogonal);

    [Theory]
    [InlineData("fitt ~a.csv", "Did you mean fit?")]
    [InlineData("fit", "DATA is missing")]
    [InlineData("fit --lamda 1 ~a.csv", "Did you mean --lambda?")]
    [InlineData("fit --jsn", "Did you mean --json?")]
    [InlineData("fit ~a.csv extra", "extra")]
    [InlineData("fit ~a.csv --lambda", "--lambda")]
    [InlineData("fit ~a.csv --out --json", "--out")]
    [InlineData("fit ~a.csv --lambda 1 --lambda 2", "--lambda")]
    [InlineData("fit ~a.csv --lambda 0,1", "--lambda must be a number")]
    [InlineData("fit ~a.csv --lambda NaN", "--lambda must be a number")]
    [InlineData("fit ~a.csv --lambda -1", "not negative")]
    [InlineData("fit ~a.csv --lambda 1 --lambda-ratio 0.1", "not both")]
    [InlineData("fit ~a.csv --loss cubic", "one of squared, logistic")]
    [InlineData("fit ~a.csv --nu 1", "--nu needs --loss student-t")]
    [InlineData("fit ~a.csv --loss student-t --delta 1", "--delta needs --loss huber")]
    [InlineData("fit ~a.csv --folds 2.5", "a whole number")]
    [InlineData("fit ~a.csv --repeat 0", "--repeat must be 1 or more")]
    [InlineData("fit ~a.csv --seed 1e12", "at most")]
    [InlineData("fit ~a.csv --time-limit -1", "--time-limit")]
    [InlineData("fit ~a.csv --penalty z=0", "The features are a, b, c")]
    [InlineData("fit ~a.csv --penalty a", "such as age=0")]
    [InlineData("fit ~a.csv --target height", "height")]
    [InlineData("fit ~a.csv --delimiter ab", "one character")]
    [InlineData("fit ~a.csv --blas ~libabsent.so", "libabsent.so")]
    [InlineData("fit ~a.csv --beta 1", "Beta")]
    [InlineData("fit ~a.csv --eta-bar 2", "eta-bar")]
    [InlineData("fit ~a.csv --eta 2", "decrease, eta,")]
    [InlineData("fit ~a.csv --theta-newton 2", "Newton backtrack")]
    [InlineData("fit ~a.csv --theta-curvature 2", "curvature backtrack")]
    [InlineData("fit ~a.csv --zeta 2", "Zeta")]
    [InlineData("fit ~a.csv --shift-exponent 2", "from 0 to 1")]
    [InlineData("fit ~a.csv --tau-hat 0", "Tau-hat")]
    [InlineData("fit ~a.csv --sigma 2", "failure probability")]
    [InlineData("fit ~a.csv --hessian-bound 0", "norm bound")]
    [InlineData("fit ~a.csv --curvature-tolerance 0", "curvature tolerance")]
    [InlineData("fit ~absent.csv", "absent.csv")]
    [InlineData("path ~a.csv --lambda 1", "Unknown option '--lambda'")]
    [InlineData("solve ~a.csv", "a.csv")]
    [InlineData("generate --columns 8", "--out PROBLEM.json is required")]
    [InlineData("generate --columns 8 --nonzeros 9 --out ~p.json", "nonzeros")]
    [InlineData("compare --densities 2", "at most 1")]
    [InlineData("compare --columns 1e7", "would not fit")]
    [InlineData("compare ~a.csv --columns 64", "not both")]
    [InlineData("info --blas nothing", "nothing")]
    public void BadUsageIsExplained(string command, string words) => Refuse(command, words);

    [Theory]
    [InlineData("--out ~a.csv", "also an input")]
    [InlineData("--trace ~y.txt --target-file ~y.txt", "also an input")]
    [InlineData("--out ~y.txt --penalty-factors ~y.txt", "also an input")]
    [InlineData("--out ~y.txt --start ~y.txt", "also an input")]
    [InlineData("--out ~absent/m.json", "folder does not exist")]
    [InlineData("--out ~x --trace ~./x", "Two outputs")]
    [InlineData("--plot ~a.pdf", ".png or .svg")]
    public void OutputsAreCheckedFirstAndSpareTheInputs(string options, string words)
    {
        Write("y.txt", "1\n2\n3\n");
        Refuse($"fit ~a.csv {options}", words);
        Assert.Equal([Orthogonal, "1\n2\n3\n"], Directory.GetFiles(Folder).Order().Select(File.ReadAllText));
    }

    [Fact]
    public void AFailedFitLeavesOldOutputsAlone()
    {
        Write("old.csv", "old");
        Refuse("fit ~a.csv --l1-ratio 7 --trace ~old.csv", "l1 ratio");
        Assert.Equal([Orthogonal, "old"], Directory.GetFiles(Folder).Order().Select(File.ReadAllText));
    }

    [Fact]
    public void HelpAndTheManualCoverEveryCommandAndOption()
    {
        string[] commands =
        [
            .. CommandRow().Matches(Succeed("").Out.Split("Examples:")[0]).Select(match => match.Groups[1].Value),
        ];
        Assert.Equal(["fit", "path", "predict", "export", "solve", "generate", "compare", "info"], commands);
        foreach (string command in commands)
        {
            string help = Succeed($"{command} --help").Out;
            Assert.Contains($"Examples:\n  l1native {command}", help);
            Assert.Equal(help, Succeed($"help {command}").Out);
            Assert.All(OptionName().Matches(help), option => Assert.Matches($"{option.Value}[` ]", Manual));
            Assert.Subset(
                OptionRow().Matches(help).Select(row => row.Groups[1].Value).ToHashSet(),
                OptionName().Matches(help).Select(option => option.Value).Except(["--start", "--out"]).ToHashSet()
            );
        }
    }

    [Theory]
    [InlineData("fit ~b.csv --loss huber")]
    [InlineData("path ~a.csv --count 2")]
    [InlineData("solve ~p.json")]
    [InlineData("compare --columns 1024 --densities 0.01 --memory-limit 0 --repeat 1")]
    [InlineData("info")]
    public void TheManualNamesEveryJsonField(string command)
    {
        WriteOutliers("b.csv");
        Succeed("generate --columns 64 --out ~p.json");
        Assert.All(Fields(Json(command)).Distinct(), field => Assert.Contains($"`{field}`", Manual));
    }

    [Fact]
    public void TheVersionIsPlain() => Assert.Matches(@"^\d+\.\d+\.\d+\S*\n$", Succeed("--version").Out);

    private static IEnumerable<string> Fields(JsonElement json) =>
        json.ValueKind switch
        {
            JsonValueKind.Object => json.EnumerateObject().SelectMany(field => Fields(field.Value).Append(field.Name)),
            JsonValueKind.Array => json.EnumerateArray().SelectMany(Fields),
            _ => [],
        };

    [GeneratedRegex(@"^  ([a-z]+)  ", RegexOptions.Multiline)]
    private static partial Regex CommandRow();

    [GeneratedRegex(@"^  (--[a-z0-9-]+)", RegexOptions.Multiline)]
    private static partial Regex OptionRow();

    [GeneratedRegex(@"--[a-z][a-z0-9-]*")]
    private static partial Regex OptionName();
}
