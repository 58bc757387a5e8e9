using ScottPlot;

namespace L1Native.Cli;

/// <summary>The sizes and colours within a panel. Sizes are in the pixels of an SVG.</summary>
internal static class PlotStyle
{
    public const float TitleFontSize = 15;
    public const float AxisFontSize = 13;
    public const float LegendFontSize = 12;
    public const float NoteFontSize = 12;

    public const float LineWidth = 2;
    public const float BarWidth = 9;
    public const float FaintLineWidth = 1;
    public const float GuideLineWidth = 1.5f;
    public const float CrossLineWidth = 2;

    public const float DotSize = 5;
    public const float CrossSize = 8;
    public const float BadgeSize = 18;

    /// <summary>How far a note stands above its point, to clear a badge.</summary>
    public const float NoteLift = 11;

    /// <summary>The length of a line's sample in the legend, which must show whether it is dashed.</summary>
    public const float LegendSymbolWidth = 36;

    /// <summary>Dots let each other show through, so that a dense cloud looks darker.</summary>
    public const double DotOpacity = 0.55;

    /// <summary>A stem is lighter than the dot on its end.</summary>
    public const double StemOpacity = 0.5;

    private static readonly ScottPlot.Palettes.Category10 Palette = new();

    public static Color ErrorBarColour => Colors.Silver;

    public static Color Of(Colour colour) => colour == Colour.Faint ? Colors.LightGray : Palette.GetColor((int)colour);
}
