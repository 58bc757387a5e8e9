using ScottPlot;
using ScottPlot.TickGenerators;

namespace L1Native.Cli;

/// <summary>Limits and ticks. ScottPlot's axes are all linear, so a logarithmic one holds exponents.</summary>
internal static class AxisScale
{
    /// <summary>Larger values are left out, so that the range between two of them cannot overflow.</summary>
    private const double LargestDrawn = 1e300;

    /// <summary>The room before the first name and after the last, where names are 1 apart.</summary>
    private const double NameMargin = 0.6;

    /// <summary>An axis spans at least this share of its values' size, so that its labels differ.</summary>
    private const double LeastRelativeSpan = 1e-6;

    /// <summary>Enough to tell apart the ticks of the narrowest axis.</summary>
    private const int LabelDigits = 8;

    private const float LeastTickSpacingPixels = 30;

    /// <summary>A value's coordinate on the axis. It is not finite if the value cannot be drawn.</summary>
    public static double Place(Axis axis, double value)
    {
        if (axis.Logarithmic)
            return Math.Log10(value);
        return Math.Abs(value) < LargestDrawn ? value : double.NaN;
    }

    public static void Apply(Axis axis, IAxis drawn)
    {
        if (axis.Names is { } names)
        {
            ShowNames(drawn, names);
        }
        else
        {
            WidenIfFlat(drawn);
            drawn.TickGenerator = axis.Logarithmic ? LogarithmicTicks.Between(drawn.Min, drawn.Max) : LinearTicks();
        }

        if (axis.Reversed)
            (drawn.Min, drawn.Max) = (drawn.Max, drawn.Min);
    }

    private static void ShowNames(IAxis drawn, IReadOnlyList<string> names)
    {
        drawn.Min = -NameMargin;
        drawn.Max = names.Count - 1 + NameMargin;
        double[] places = [.. Enumerable.Range(0, names.Count)];
        drawn.TickGenerator = new NumericManual(places, [.. names]);
    }

    private static void WidenIfFlat(IAxis drawn)
    {
        double leastSpan = LeastRelativeSpan * Math.Max(Math.Abs(drawn.Min), Math.Abs(drawn.Max));
        if (drawn.Max - drawn.Min < leastSpan)
        {
            drawn.Min -= leastSpan;
            drawn.Max += leastSpan;
        }
    }

    private static NumericAutomatic LinearTicks() =>
        new()
        {
            LabelFormatter = value => Words.Number(value, LabelDigits),
            MinimumTickSpacing = LeastTickSpacingPixels,
        };
}
