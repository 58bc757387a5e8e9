namespace L1Native;

/// <summary>
/// What a term of an <see cref="InteractionOperator"/> multiplies: columns of numbers, or a category.
/// </summary>
public sealed class InteractionFactor
{
    private InteractionFactor(int rows, ReadOnlyMemory<double>[] numbers, Levels? levels)
    {
        Rows = rows;
        Numbers = numbers;
        Levels = levels;
    }

    internal int Rows { get; }

    internal ReadOnlyMemory<double>[] Numbers { get; }

    internal double[] Centres { get; private init; } = [];

    internal Levels? Levels { get; }

    /// <summary>Wraps equally long columns, without a copy.</summary>
    /// <param name="columns">The columns.</param>
    /// <param name="centres">
    /// What each column loses in a product, though not in a term of its own. With their means, products keep their
    /// digits and depend less on the columns themselves. By default they are 0.
    /// </param>
    public static InteractionFactor OfNumbers(
        IReadOnlyList<ReadOnlyMemory<double>> columns,
        ReadOnlySpan<double> centres = default
    )
    {
        ArgumentNullException.ThrowIfNull(columns);
        Require.That(columns.Count > 0, "A factor needs at least one column.");
        foreach (ReadOnlyMemory<double> column in columns)
            Require.Length(column.Length, columns[0].Length, "Each column of a factor");
        if (!centres.IsEmpty)
            Require.Length(centres.Length, columns.Count, "The list of centres");
        Require.Finite(centres, "Centres");
        return new InteractionFactor(columns[0].Length, [.. columns], levels: null)
        {
            Centres = centres.IsEmpty ? new double[columns.Count] : [.. centres],
        };
    }

    /// <summary>A category, which stands for a column of zeros and ones for each of its levels.</summary>
    /// <param name="levels">Each row's level, from 0, or -1 where it has none. They are copied.</param>
    /// <param name="count">The number of levels.</param>
    public static InteractionFactor OfCategory(ReadOnlySpan<int> levels, int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(count);
        int row = levels.IndexOfAnyExceptInRange(Levels.None, count - 1);
        if (row >= 0)
            throw Require.BadEntry("Levels", row, levels[row], $"from -1 to {count - 1}");
        return new InteractionFactor(levels.Length, numbers: [], new Levels(levels.ToArray(), count));
    }
}
