namespace L1Native.Cli;

/// <summary>Finds the features that an option names.</summary>
internal static class NamedFeatures
{
    /// <summary>An error lists this many features: enough to show how they are named.</summary>
    private const int MostFeaturesListed = 10;

    public static Range Find(DataSchema schema, string name, Option option)
    {
        Range? found = Find(schema, name, StringComparison.Ordinal)
            ?? Find(schema, name, StringComparison.OrdinalIgnoreCase);
        if (found is Range features)
            return features;

        string known = Words.List(schema.FeatureNames, MostFeaturesListed);
        throw new ArgumentException($"{option.Name} names '{name}', which is not a feature. The features are {known}.");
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

    /// <summary>The features with this name: all of a column's categories, or just one.</summary>
    private static Range? Find(DataSchema schema, string name, StringComparison comparison)
    {
        int first = 0;
        foreach (SourceColumn column in schema.Columns)
        {
            int end = first + Math.Max(1, column.Categories.Count);
            if (column.Name.Equals(name, comparison))
                return first..end;
            first = end;
        }

        for (int feature = 0; feature < schema.FeatureCount; feature++)
        {
            if (schema.FeatureNames[feature].Equals(name, comparison))
                return feature..(feature + 1);
        }

        return null;
    }
}
