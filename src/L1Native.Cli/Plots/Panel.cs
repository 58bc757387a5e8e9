namespace L1Native.Cli;

internal enum Mark
{
    Line,
    LineAndDots,
    Dots,
    Crosses,
    Stems,

    /// <summary>Large dots, each with its note beside it.</summary>
    Badges,
}

/// <summary>One set of axes, as plain numbers: only <see cref="Painter"/> knows the drawing library.</summary>
internal sealed record Panel(string Title, Axis X, Axis Y, IReadOnlyList<Series> Series)
{
    /// <summary>Named vertical lines.</summary>
    public IReadOnlyList<(string Label, double X)> Guides { get; init; } = [];
}

/// <summary>An axis. With names, the values 0, 1, 2 and so on stand for them.</summary>
internal sealed record Axis(
    string Label,
    bool Logarithmic = false,
    bool Reversed = false,
    IReadOnlyList<string>? Names = null
);

/// <summary>Points to draw. One without a label stays out of the legend. The colour is a place in the palette, or grey if negative.</summary>
internal sealed record Series(string? Label, Mark Mark, int Colour, double[] X, double[] Y)
{
    public const int Grey = -1;

    public double[]? Errors { get; init; }

    public string[]? Notes { get; init; }

    public bool Dashed { get; init; }
}
