using System.Xml.Linq;
using SkiaSharp;

namespace L1Native.Cli.Tests;

/// <summary>
/// Every test that draws is in this class, because ScottPlot's fonts are shared and one class's tests take turns.
/// </summary>
public sealed class PlotTests : CommandTest
{
    public PlotTests()
    {
        WriteOutliers("outliers.csv");
        Write("names.csv", Orthogonal.Replace("a,b,c", "<script>&,b\u001B[2J,c\U000F0000"));
        Write("labels.csv", "x,y\n0,no\n1,no\n2,yes\n3,no\n4,yes\n");
        Write("times.csv", "x,died,time\n1,1,9\n2,0,7\n3,1,8\n4,1,3\n5,1,4\n6,1,1\n");
        Write("flat.csv", "x,y\n1,7\n2,7\n");
        Write("huge.csv", "x,y\n1,1e150\n2,-3e150\n3,4e150\n");
        Succeed("generate --columns 64 --out ~p.json");
    }

    [FontTheory]
    [InlineData(
        "fit ~outliers.csv --loss student-t --count 10 --folds 3",
        "3-fold cross-validation (nonzeros along the top)|Residuals|2 outliers"
    )]
    [InlineData(
        "fit ~labels.csv --loss logistic --lambda 0.1",
        "Convergence|Coefficients|ROC curve on held-out rows|Calibration on held-out rows|yes: area 0.167"
    )]
    [InlineData("path ~names.csv", @"Coefficient path (nonzeros along the top)|<script>&|b\u001B[2J|c\uF0000")]
    [InlineData("solve ~p.json --solver hpgncm --max-iterations 5000", "Convergence|tolerance|subgradient")]
    [InlineData("compare ~p.json --blas managed --repeat 1", "dct on managed|sparse on managed")]
    [InlineData(
        "compare --columns 64,128 --densities 0.5 --repeat 1",
        "The fastest operator, and its lead over the next|Density 0.5|dense on managed"
    )]
    [InlineData("fit ~times.csv --loss cox --event died --lambda 0.01", "Share without an event|low risk|high risk")]
    [InlineData("fit ~flat.csv", "Residuals")]
    [InlineData("path ~flat.csv", "Coefficient path (nonzeros along the top)")]
    [InlineData("path ~huge.csv --count 1", "Coefficient path (nonzeros along the top)")]
    [InlineData("fit ~huge.csv", "Residuals")]
    [InlineData("solve ~p.json --lambda 1e9", "Solution: 0 nonzeros")]
    [InlineData("compare --columns 64 --max-iterations 0", "Columns")]
    public void AnSvgIsValidAndHoldsItsLabelsAsText(string command, string labels)
    {
        Outcome outcome = Run($"{command} --plot ~plot.svg");
        Assert.True(outcome.Code is 0 or 3, outcome.Error);
        XElement[] elements = [.. XDocument.Load(PathOf("plot.svg")).Descendants()];
        Assert.Superset(
            labels.Split('|').ToHashSet(),
            elements
                .Where(element => element.Name.LocalName == "text")
                .Select(element => element.Value.Trim())
                .ToHashSet()
        );
        Assert.DoesNotContain(elements, element => element.Name.LocalName == "script");
    }

    [FontTheory]
    [InlineData("huber", true)]
    [InlineData("squared", false)]
    public void APngShowsOutliersInRed(string loss, bool marked)
    {
        Succeed($"fit ~outliers.csv --loss {loss} --lambda 0.01 --plot ~plot.PNG");
        using var picture = SKBitmap.Decode(PathOf("plot.PNG"));
        Assert.Equal(marked, picture.Pixels.Contains(SKColor.Parse("#d62728")));
    }

    [Fact]
    public void APathsLinesAreStandardisedCoefficients()
    {
        using IO.DataSet data = IO.DataReader.Read(PathOf("names.csv"));
        PathResult path = Lasso.Path(data.Features, data.Target.Span, new() { Lambdas = new[] { 2.5, 1 } });
        Panel panel = PathPanel.Of(path, new Terms(data.Schema, path.Points[0].ToModel()), groups: null);
        Assert.Equal(data.Schema.FeatureNames.Take(2).Select(Words.Name), panel.Series.Select(series => series.Label));
        Near([0.5, 2, 0, -1], [.. panel.Series.SelectMany(series => series.Y)]);
    }

    [Theory]
    [InlineData("squared")]
    [InlineData("poisson")]
    public void TheDefaultScoreIsDrawnInItsUsualUnits(string loss)
    {
        using IO.DataSet data = IO.DataReader.Read(Diabetes);
        var options = new FitOptions
        {
            Loss = Loss.FromName(loss),
            PathCount = 5,
            Folds = 3,
        };
        FitResult fit = data.Fit(options);
        Score usual = loss == "squared" ? Score.MeanSquaredError : Score.Deviance(options.Loss);
        CrossValidationResult named = data.Fit(options with { Score = usual }).CrossValidation!;

        Panel panel = CrossValidationPanel.Of(fit.CrossValidation!, ScoreScale.Of(fit, score: null));
        Near([.. named.Points.Select(point => point.Score)], [.. panel.Series[0].Y]);
    }

    [Fact]
    public void AQuickFitsConvergenceIsALineFromItsStart()
    {
        using IO.DataSet data = IO.DataReader.Read(PathOf("names.csv"));
        var history = new History();
        FitResult fit = data.Fit(new() { Lambda = 1, OnIteration = history.Add });

        Series residuals = ConvergencePanel.Of(history, fit).Series.Single(series => series.Label == "subgradient");
        Assert.Equal(0, residuals.X[0]);
        // The gradient at 0 is (3, -2, 0.5), and a residual is in units of the target's deviation.
        Assert.Equal(Math.Sqrt((2 * 2 + 1 * 1) / 13.25), residuals.Y[0], 1e-9);
        Assert.InRange(residuals.Y[^1], 0, 1e-6);
    }

    [Fact]
    public void ALongHistoryIsThinnedEvenlyAndKeepsItsEnds()
    {
        var history = new History();
        SolveResult result = L1Solver.Minimize(
            Problem.Generate(256, 8, 80, 1),
            new()
            {
                Method = Method.Hpgncm,
                MaxIterations = 10_000,
                OnIteration = history.Add,
            }
        );
        Assert.Equal(10_000, result.Iterations);
        Assert.Equal(
            [.. Enumerable.Range(0, 1250).Select(k => 1L + 8 * k), 10_000],
            history.Steps.Select(step => step.Number)
        );
    }
}

/// <summary>Skipped on a machine with no font.</summary>
public sealed class FontTheoryAttribute : TheoryAttribute
{
    public FontTheoryAttribute() =>
        Skip = SKFontManager.Default.FontFamilies.Any(family =>
            SKTypeface.FromFamilyName(family)?.ContainsGlyph('a') == true
        )
            ? null
            : "No font is installed.";
}
