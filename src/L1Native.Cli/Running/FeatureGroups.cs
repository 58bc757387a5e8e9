namespace L1Native.Cli;

/// <summary>The features' groups, with their names.</summary>
internal sealed class FeatureGroups
{
    private FeatureGroups(string[] labels)
    {
        var numbers = new Dictionary<string, int>(StringComparer.Ordinal);
        Names = [.. labels.Where(label => numbers.TryAdd(label, numbers.Count))];
        Numbers = Array.ConvertAll(labels, label => numbers[label]);
    }

    /// <summary>The groups' names, in the order that they first appear.</summary>
    public string[] Names { get; }

    /// <summary>Each feature's group, as its place among the names.</summary>
    public int[] Numbers { get; }

    /// <summary>
    /// A group for each column of the table or term of the formula, which holds all its features. A mark of gaps stands
    /// alone.
    /// </summary>
    public static FeatureGroups OfColumns(DataSchema schema)
    {
        string[] labels = new string[schema.FeatureCount];
        foreach (FeatureTerm term in schema.Terms)
            labels.AsSpan(term.Features).Fill(term.Name);
        if (schema.Terms.Count > 0)
            return new FeatureGroups(labels);

        throw new ArgumentException(
            "--groups columns needs a table with named columns. For this data, give a file of labels."
        );
    }

    public static FeatureGroups Read(string file, int features)
    {
        using var text = new StreamReader(SharedFile.OpenRead(file));
        string[] labels = text.ReadToEnd()
            .TrimEnd()
            .ReplaceLineEndings("\n")
            .Split('\n', StringSplitOptions.TrimEntries);
        if (Array.IndexOf(labels, "") is int gap and >= 0)
            throw new ArgumentException($"{file}: line {gap + 1} is empty, but each feature needs a group's label.");
        if (labels.Length == features)
            return new FeatureGroups(labels);

        throw new ArgumentException(
            $"{file} has {Words.Count(labels.Length, "label")}, but the data has {Words.Count(features, "feature")}. "
                + "Give a label for each, one a line. A category column has a feature for each of its levels."
        );
    }

    public string NameOf(int feature) => Names[Numbers[feature]];
}
