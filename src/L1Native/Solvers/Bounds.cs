namespace L1Native;

/// <summary>
/// The bounds that a caller gave, whose lists may each be empty, or hold one value for all coordinates.
/// </summary>
internal readonly struct Bounds(SolverOptions options)
{
    public bool ArePresent => !options.LowerBounds.IsEmpty || !options.UpperBounds.IsEmpty;

    public double Lower(int j) => EntryOf(options.LowerBounds.Span, j) ?? double.NegativeInfinity;

    public double Upper(int j) => EntryOf(options.UpperBounds.Span, j) ?? double.PositiveInfinity;

    public void Validate(int dimension)
    {
        Validate(options.LowerBounds.Span, dimension, "Lower bounds", sign: -1);
        Validate(options.UpperBounds.Span, dimension, "Upper bounds", sign: 1);
    }

    /// <summary>Null if there are no bounds.</summary>
    public Box? ToBox(int dimension)
    {
        IEnumerable<int> coordinates = Enumerable.Range(0, dimension);
        return ArePresent ? new Box([.. coordinates.Select(Lower)], [.. coordinates.Select(Upper)]) : null;
    }

    private static double? EntryOf(ReadOnlySpan<double> list, int j) =>
        list.IsEmpty ? null : list[Math.Min(j, list.Length - 1)];

    private static void Validate(ReadOnlySpan<double> list, int dimension, string name, double sign)
    {
        if (list.Length > 1)
            Require.Length(list.Length, dimension, $"The list of {name.ToLowerInvariant()}");

        for (int j = 0; j < list.Length; j++)
        {
            if (!(sign * list[j] >= 0))
                throw Require.BadEntry(name, j, list[j], $"0 or {(sign < 0 ? "less" : "more")}, so that they allow 0");
        }
    }
}
