namespace L1Native.IO;

/// <summary>A formula with all that it has learnt, which fixes its features and their order.</summary>
internal sealed class FormulaFeatures
{
    private readonly string[] variableNames;

    /// <summary>Each term's first feature, and then their number.</summary>
    private readonly int[] starts;

    /// <summary>The terms must be within the limit, as <see cref="Count"/> tells.</summary>
    public FormulaFeatures(FormulaTerms formula, IReadOnlyList<SourceColumn> columns, Basis[] bases)
    {
        Formula = formula;
        Bases = bases;
        variableNames = Array.ConvertAll(formula.Variables, variable => variable.NameOn(columns[variable.Column].Name));
        starts = new int[formula.Terms.Length + 1];
        for (int term = 0; term < formula.Terms.Length; term++)
            starts[term + 1] = starts[term] + (int)WidthOf(formula.Terms[term], bases);
    }

    public FormulaTerms Formula { get; }

    /// <summary>One for each variable.</summary>
    public Basis[] Bases { get; }

    public int FeatureCount => starts[^1];

    /// <summary>The number of features, however large.</summary>
    public static double Count(FormulaTerms formula, Basis[] bases) => formula.Terms.Sum(term => WidthOf(term, bases));

    public Range FeaturesOf(int term) => starts[term]..starts[term + 1];

    public int TermOf(int feature)
    {
        int found = Array.BinarySearch(starts, feature);
        return found >= 0 ? found : ~found - 1;
    }

    public string NameOfTerm(int term) =>
        string.Join(':', Formula.Terms[term].Select(variable => variableNames[variable]));

    public string NameOfFeature(int feature) => NameOf(FactorsOf(feature));

    public string NameOf(IEnumerable<(int Variable, int Feature)> factors) =>
        string.Join(
            ':',
            factors.Select(factor => variableNames[factor.Variable] + Bases[factor.Variable].SuffixOf(factor.Feature))
        );

    /// <summary>
    /// The feature of each variable that a feature is the product of. As in <see cref="InteractionOperator"/>, the last
    /// category changes fastest, and the first number slowest.
    /// </summary>
    public (int Variable, int Feature)[] FactorsOf(int feature)
    {
        int term = TermOf(feature);
        int rest = feature - starts[term];
        (int Variable, int Feature)[] factors = Array.ConvertAll(Formula.Terms[term], variable => (variable, 0));
        foreach (bool ofCategories in (ReadOnlySpan<bool>)[true, false])
        {
            for (int k = factors.Length - 1; k >= 0; k--)
            {
                Basis basis = Bases[factors[k].Variable];
                if (basis is LevelBasis == ofCategories)
                    (rest, factors[k].Feature) = Math.DivRem(rest, basis.Width);
            }
        }

        return factors;
    }

    /// <summary>For each variable, whether any of the given features has it as a factor.</summary>
    public bool[] FindVariablesOf(IEnumerable<int> features) =>
        Formula.FindVariablesIn(features.Select(feature => Formula.Terms[TermOf(feature)]));

    private static double WidthOf(int[] term, Basis[] bases)
    {
        double width = 1;
        foreach (int variable in term)
            width *= bases[variable].Width;
        return width;
    }
}
