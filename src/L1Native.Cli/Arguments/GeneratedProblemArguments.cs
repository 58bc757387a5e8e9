namespace L1Native.Cli;

/// <summary>The problems that compare makes up when it is given no file.</summary>
internal sealed class GeneratedProblemArguments(OptionGroup group)
{
    private const string DefaultColumns = "256,1024,4096";
    private const string DefaultDensities = "0.01,0.1,1";

    /// <summary>The DCT problem has a row for every eight columns, and needs at least one.</summary>
    private const int LeastColumns = 8;

    /// <summary>One vector of this length already takes 2 GiB.</summary>
    private const int MostColumns = 1 << 28;

    private readonly Option columns = group.Value(
        "--columns",
        "N,...",
        $"The generated sizes. Default: {DefaultColumns}."
    );

    private readonly Option densities = group.Value(
        "--densities",
        "D,...",
        $"The random matrices' shares of nonzeros. Default: {DefaultDensities}."
    );

    public bool AreGiven(ParseResult line) => line.Has(columns) || line.Has(densities);

    /// <summary>Checks every size at once, but makes each problem only when its turn comes.</summary>
    public List<PlannedProblem> Plan(ParseResult line, SolverOptions options)
    {
        int[] sizes = ReadSizes(line);
        var plan = new List<PlannedProblem>();
        foreach (int size in sizes)
            plan.Add(new PlannedProblem("DCT", () => Contender.Of(PaperProblem.Create(size, options.Seed), options)));

        foreach (double density in ReadDensities(line, largestSize: sizes[^1]))
        {
            string name = $"Density {Words.Number(density)}";
            foreach (int size in sizes)
                plan.Add(
                    new PlannedProblem(name, () =>
                        Contender.Of(RandomProblem.Create(size, density, options.Seed), options)
                    )
                );
        }

        return plan;
    }

    private int[] ReadSizes(ParseResult line)
    {
        string[] texts = (line.Text(columns) ?? DefaultColumns).Split(',');
        IEnumerable<int> sizes = texts.Select(text => (int)columns.ParseWhole(text, LeastColumns, MostColumns));
        return [.. sizes.Distinct().Order()];
    }

    private double[] ReadDensities(ParseResult line, int largestSize)
    {
        string[] texts = (line.Text(densities) ?? DefaultDensities).Split(',', StringSplitOptions.RemoveEmptyEntries);
        return [.. texts.Distinct().Select(text => ParseDensity(text, largestSize))];
    }

    private double ParseDensity(string text, int largestSize)
    {
        double density = densities.ParseNumber(text);
        if (density is <= 0 or > 1)
            throw densities.Refuse(text, "above 0 and at most 1");

        if (!RandomProblem.FitsInMemory(largestSize, density))
        {
            string matrix = $"A random matrix of {largestSize:N0} columns at density {text}";
            throw new ArgumentException($"{matrix} would not fit: lower --columns or --densities.");
        }

        return density;
    }
}
