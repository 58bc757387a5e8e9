namespace L1Native.Cli;

/// <summary>A solution's nonzeros, as stems.</summary>
internal static class SolutionPanel
{
    /// <summary>This is already several for each pixel across a panel.</summary>
    private const int MostStems = 2000;

    public static Panel Of(SolveResult result, int[] largestFirst)
    {
        int[] shown = [.. largestFirst.Take(MostStems).Order()];
        double[] values = [.. shown.Select(index => result.Point.Span[index])];
        var stems = new Series(Label: null, Mark.Stems, Colour.Blue, [.. shown], values);

        string title =
            shown.Length < result.Nonzeros
                ? $"Solution: the largest {shown.Length:N0} of {result.Nonzeros:N0} nonzeros"
                : $"Solution: {Words.Count(shown.Length, "nonzero")}";
        return new Panel(title, new Axis("Index"), new Axis("Value"), [stems]);
    }
}
