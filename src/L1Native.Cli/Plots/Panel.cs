namespace L1Native.Cli;

/// <summary>One set of axes, as plain numbers. Only the classes that draw it know the drawing library.</summary>
internal sealed record Panel(string Title, Axis X, Axis Y, IReadOnlyList<Series> Series)
{
    public IReadOnlyList<Guide> Guides { get; init; } = [];

    /// <summary>The number of coefficients that are not 0, at some places along the top edge.</summary>
    public IReadOnlyList<(double X, double Count)> Nonzeros { get; init; } = [];
}

/// <summary>An axis. With names, the values 0, 1, 2 and so on stand for them.</summary>
internal sealed record Axis(
    string Label,
    bool Logarithmic = false,
    bool Reversed = false,
    IReadOnlyList<string>? Names = null
)
{
    /// <summary>Lambda falls from left to right, in the order that a path is solved.</summary>
    public static Axis Lambda { get; } = new("Lambda", Logarithmic: true, Reversed: true);
}

/// <summary>A named vertical line.</summary>
internal sealed record Guide(string Label, Colour Colour, double X);
