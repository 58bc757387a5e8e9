namespace L1Native.Bench;

/// <summary>
/// The gate's versions of the large peer jobs. Most hold a few million entries, which is enough to take the routes that
/// the solver keeps for large problems.
/// </summary>
public static class LargeWorkloads
{
    // These shares of lambdaMax give supports of about 5,000 and 50,000.
    private const double MiddleSupportRatio = 0.246;
    private const double LargeSupportRatio = 0.012;

    // The paths are short, to keep the gate quick. Most end at this share of lambdaMax.
    private const int PathCount = 30;
    private const double PathEnd = 0.05;

    /// <summary>A sparse problem with rows enough to determine a support of 50,000 well.</summary>
    public static Design ManyColumns { get; } = Design.Sparse(rows: 150_000, columns: 100_000, perColumn: 20);

    public static IEnumerable<Workload> All() => Jobs().Select(Unstandardised);

    /// <summary>Text and coded categories are fitted as they come, so that a rare column stays a small one.</summary>
    public static Workload Unstandardised(Workload workload) =>
        workload.With(options => options with { Standardize = false });

    /// <summary>The jobs come one at a time, so that each one's data can be freed before the next is made.</summary>
    private static IEnumerable<Workload> Jobs()
    {
        Design text = Design.Text(rows: 20_000, columns: 40_000, wordsPerRow: 80);
        yield return Workload.Fit("large text, logistic", text, Loss.Logistic, ratio: 0.02);
        yield return Workload.Fit("large text, lasso", text, Loss.Squared, ratio: 0.02);
        yield return Workload
            .Fit("large text, elastic net", text, Loss.Squared, ratio: 0.02)
            .With(options => options with { L1Ratio = 0.5 });

        Design wide = Design.Dense(rows: 400, columns: 10_000);
        Design wideByRows = wide with { Draw = random => Synthetic.ByRows(wide.Draw(random)) };
        Design genotypes = Design.Genotypes(rows: 800, columns: 5000);
        Design tall = Design.Dense(rows: 40_000, columns: 100);
        Design broad = Design.Dense(rows: 5000, columns: 800);
        yield return Workload.Fit("large wide, lasso", wide, Loss.Squared, ratio: 0.01);
        yield return Workload.Fit("large wide by rows, lasso", wideByRows, Loss.Squared, ratio: 0.05);
        yield return Workload.Fit("large genotypes, lasso", genotypes, Loss.Squared, ratio: 0.03);
        yield return Workload.Fit("large tall, lasso", tall, Loss.Squared, ratio: 0.01);
        yield return Workload.Fit("large tall, logistic", tall, Loss.Logistic, ratio: 0.01);
        yield return Workload.Fit("large broad, lasso", broad, Loss.Squared, ratio: 0.01);
        yield return Workload.Fit("large broad, logistic", broad, Loss.Logistic, ratio: 0.01);

        yield return Workload.Fit("large text, multinomial", text, Loss.Multinomial, ratio: 0.05);
        yield return Workload.Fit("large tall, multinomial", tall, Loss.Multinomial, ratio: 0.01);
        yield return Workload.Fit("large broad, cox", broad, Loss.Cox(), ratio: 0.01).Censored(broad);

        Design categories = Design.Categories(rows: 125_000, levels: [3, 5, 10, 30, 80, 300, 1500, 4000]);
        yield return Workload.Fit("large categories, poisson", categories, Loss.Poisson, ratio: 2e-4);

        // Real sparse columns depend on each other, as these do.
        Design crossed = Design.CrossedCategories(rows: 50_000, levels: [3, 7, 12, 16, 24, 40]);
        Design letters = Design.LetterRuns(rows: 15_000, columns: 30_000, wordsPerRow: 6);
        yield return Workload.Fit("crossed categories, lasso", crossed, Loss.Squared, ratio: 0.001);
        yield return Shortened(Workload.Path("crossed categories, poisson path", crossed, Loss.Poisson), end: 0.002);
        yield return Workload.Fit("runs of letters, logistic", letters, Loss.Logistic, ratio: 0.01);
        yield return Shortened(Workload.Path("runs of letters, path", letters, Loss.Logistic), end: 0.02);

        yield return Workload.Fit("support of 5,000", ManyColumns, Loss.Squared, MiddleSupportRatio);
        yield return Workload.Fit("support of 50,000", ManyColumns, Loss.Squared, LargeSupportRatio);

        yield return Shortened(Workload.Path("large text, path", text, Loss.Logistic));
        yield return Shortened(Workload.CrossValidation("large tall, cross-validation", tall, Loss.Squared));
    }

    private static Workload Shortened(Workload path, double end = PathEnd) =>
        path.With(options => options with { PathCount = PathCount, MinRatio = end });
}
