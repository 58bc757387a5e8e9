namespace L1Native.IO;

/// <summary>Lists a schema's terms, and finds one by its name.</summary>
internal static class TermList
{
    public static FeatureTerm[] Of(DataSchema schema)
    {
        if (schema.Columns.Count == 0)
            return [];

        string NameOfFeature(int feature) => schema.FeatureNames[feature];
        IEnumerable<int> markers = Enumerable.Range(schema.FirstMarker, schema.FeatureCount - schema.FirstMarker);
        return
        [
            .. schema.FormulaFeatures is { } features ? OfFormula(schema, features) : OfColumns(schema),
            .. markers.Select(marker => new FeatureTerm(marker..(marker + 1), NameOfFeature, marker)),
        ];
    }

    public static FeatureTerm? Find(DataSchema schema, string name)
    {
        FeatureTerm? Named(StringComparison comparison) =>
            schema.Terms.FirstOrDefault(term => term.Name.Equals(name, comparison));

        return FindAsWritten(schema, name)
            ?? Named(StringComparison.Ordinal)
            ?? Named(StringComparison.OrdinalIgnoreCase);
    }

    private static IEnumerable<FeatureTerm> OfColumns(DataSchema schema)
    {
        string NameOf(int column) => schema.Columns[column].Name;
        return schema
            .PlacedColumns()
            .Select(
                (placed, column) =>
                    new FeatureTerm(
                        placed.FirstFeature..(placed.FirstFeature + placed.Column.FeatureCount),
                        NameOf,
                        column
                    )
            );
    }

    private static IEnumerable<FeatureTerm> OfFormula(DataSchema schema, FormulaFeatures features)
    {
        Func<int, string> nameOf = features.NameOfTerm;
        return features.Formula.Terms.Select(
            (variables, term) =>
                new FeatureTerm(features.FeaturesOf(term), nameOf, term) { Curved = CurvedTerm.Of(schema, variables) }
        );
    }

    /// <summary>
    /// Reads the name as a formula would, so that spaces, backticks and the factors' order do not matter.
    /// </summary>
    private static FeatureTerm? FindAsWritten(DataSchema schema, string name)
    {
        if (schema.FormulaTerms is not { } formula || ReadFactors(name) is not { } factors)
            return null;

        var columns = new NameIndex([.. schema.Columns.Select(column => column.Name)]);
        int PlaceOf(Mention factor) =>
            Array.IndexOf(formula.Variables, new Variable(columns.Find(CellText.Name(factor.Name)), factor.Call));
        int[] wanted = [.. factors.Select(PlaceOf).Order()];
        int place = Array.FindIndex(formula.Terms, term => term.SequenceEqual(wanted));
        return place < 0 ? null : schema.Terms[place];
    }

    /// <summary>Null unless the text is one term.</summary>
    private static IReadOnlyList<Mention>? ReadFactors(string text)
    {
        try
        {
            FormulaSyntax syntax = FormulaParser.Parse($"~{text}");
            bool isProduct =
                syntax.Terms is Chain { First: Mention } chain && chain.Rest.All(link => link is (':', Mention));
            return syntax.Terms is Mention || isProduct ? syntax.Mentions : null;
        }
        catch (ArgumentException)
        {
            return null;
        }
    }
}
