namespace L1Native.Cli;

/// <summary>Finds the features that an option names.</summary>
internal static class NamedFeatures
{
    /// <summary>An error lists this many features: enough to show how they are named.</summary>
    private const int MostFeaturesListed = 10;

    /// <summary>One feature, or all those of a column or a term.</summary>
    public static Range Find(DataSchema schema, string name, Option option)
    {
        Range? found = FindFeature(schema, feature => feature == name)
            ?? schema.FindTerm(name)?.Features
            ?? FindFeature(schema, feature => IsAlike(feature, name));
        if (found is Range features)
            return features;

        string noun = schema.Formula is null ? "feature" : "term";
        IReadOnlyList<string> names = schema.Formula is null
            ? schema.FeatureNames
            : [.. schema.Terms.Select(term => term.Name)];
        string known = Words.List(names, MostFeaturesListed);
        throw new ArgumentException($"{option.Name} names '{name}', which is not a {noun}. The {noun}s are {known}.");
    }

    /// <summary>The feature that marks the gaps in a column of numbers, if there is one.</summary>
    public static int? MarkerOf(DataSchema schema, Range features)
    {
        string marker = $"{schema.FeatureNames[features.Start.Value]}=(missing)";
        for (int feature = schema.FeatureCount - 1; feature >= features.End.Value; feature--)
        {
            if (schema.FeatureNames[feature] == marker)
                return feature;
        }

        return null;
    }

    /// <summary>A function's name has a space after its comma, which few will type.</summary>
    private static bool IsAlike(string feature, string name) =>
        feature.Replace(", ", ",").Equals(name.Replace(", ", ","), StringComparison.OrdinalIgnoreCase);

    private static Range? FindFeature(DataSchema schema, Predicate<string> isWanted)
    {
        for (int feature = 0; feature < schema.FeatureCount; feature++)
        {
            if (isWanted(schema.FeatureNames[feature]))
                return feature..(feature + 1);
        }

        return null;
    }
}
