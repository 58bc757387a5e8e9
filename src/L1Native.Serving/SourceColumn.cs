namespace L1Native.IO;

/// <summary>A column of a table from which features are made.</summary>
public sealed class SourceColumn
{
    internal SourceColumn(string name, int position, IReadOnlyList<string> categories)
    {
        Name = name;
        Position = position;
        Categories = categories;
    }

    /// <summary>The name in the header, or <c>x</c> and the column's number where there is none.</summary>
    public string Name { get; }

    /// <summary>
    /// The categories, each of which is a feature of zeros and ones. Empty for a column of numbers, which is one
    /// feature, and for one of dates. A formula makes its own features of them.
    /// </summary>
    public IReadOnlyList<string> Categories { get; }

    /// <summary>
    /// The place in the training table, from 0 and without row names: it matches files that have no header.
    /// </summary>
    internal int Position { get; }

    /// <summary>The training file's other spellings of the categories, and of a gap.</summary>
    internal IReadOnlyList<string> Spellings { get; init; } = [];

    /// <summary>What the numbers count, if the training file declared them to be durations.</summary>
    internal DurationUnit? Unit { get; init; }

    /// <summary>
    /// Null unless the column holds dates. Else it lists the orders that suit all of its training cells.
    /// </summary>
    internal DateOrder[]? DateOrders { get; init; }

    internal bool IsCategorical => Categories.Count > 0;

    internal int FeatureCount => Math.Max(1, Categories.Count);

    internal IEnumerable<string> FeatureNames =>
        IsCategorical ? Categories.Select(category => $"{Name}={category}") : [Name];
}
