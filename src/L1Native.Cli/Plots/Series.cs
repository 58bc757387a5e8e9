namespace L1Native.Cli;

/// <summary>Points to draw. One without a label stays out of the legend.</summary>
internal sealed record Series(string? Label, Mark Mark, Colour Colour, double[] X, double[] Y)
{
    /// <summary>Half the height of each point's error bar.</summary>
    public double[]? Errors { get; init; }

    /// <summary>A text above each point.</summary>
    public string[]? Notes { get; init; }

    public bool Dashed { get; init; }
}

internal enum Mark
{
    Line,
    LineAndDots,
    Dots,
    Crosses,
    Stems,

    /// <summary>A thick line.</summary>
    Bar,

    /// <summary>Large dots, each with its note beside it.</summary>
    Badges,
}

/// <summary>The ten colours of the Category 10 palette, each numbered by its place there, and one outside it.</summary>
internal enum Colour
{
    Blue,
    Orange,
    Green,
    Red,
    Purple,
    Brown,
    Pink,
    Grey,
    Olive,
    Cyan,

    /// <summary>For thin, light grey lines behind the rest.</summary>
    Faint,
}
