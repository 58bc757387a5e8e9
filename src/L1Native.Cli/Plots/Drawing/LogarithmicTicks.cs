using ScottPlot;
using ScottPlot.TickGenerators;

namespace L1Native.Cli;

/// <summary>Ticks for an axis that holds exponents, labelled with the values that those stand for.</summary>
internal static class LogarithmicTicks
{
    private const int Base = 10;

    /// <summary>
    /// Beyond this many decades, only some powers of ten get a label, and nothing between them a tick.
    /// </summary>
    private const int MostLabelledDecades = 8;

    // The fewer decades an axis spans, the more of the multiples between its powers of ten get a label.
    private const double LabelTwoAndFiveBelow = 2.5;
    private const double LabelThreeAndSevenBelow = 1;

    /// <summary>An axis of fewer decades holds too few round multiples, so its ticks are evenly spaced.</summary>
    private const double EvenTicksBelow = 0.5;

    private const int EvenTickDigits = 4;
    private const float EvenTickSpacingPixels = 40;

    public static ITickGenerator Between(double lowExponent, double highExponent)
    {
        if (highExponent - lowExponent < EvenTicksBelow)
            return EvenTicks();
        return RoundTicks(lowExponent, highExponent);
    }

    private static NumericAutomatic EvenTicks() =>
        new()
        {
            LabelFormatter = exponent => Words.Number(Math.Pow(Base, exponent), EvenTickDigits),
            MinimumTickSpacing = EvenTickSpacingPixels,
        };

    private static NumericManual RoundTicks(double lowExponent, double highExponent)
    {
        double decades = highExponent - lowExponent;
        int stride = (int)Math.Ceiling(decades / MostLabelledDecades);
        int lastMultiple = stride == 1 ? Base - 1 : 1;

        var ticks = new NumericManual();
        for (int exponent = (int)Math.Floor(lowExponent); exponent <= highExponent; exponent++)
        {
            for (int multiple = 1; multiple <= lastMultiple; multiple++)
            {
                double place = exponent + Math.Log10(multiple);
                bool isLabelled = multiple == 1 ? exponent % stride == 0 : HasRoomFor(multiple, decades);
                if (isLabelled)
                    ticks.AddMajor(place, Words.Number(multiple * Math.Pow(Base, exponent)));
                else
                    ticks.AddMinor(place);
            }
        }

        return ticks;
    }

    private static bool HasRoomFor(int multiple, double decades) =>
        multiple switch
        {
            2 or 5 => decades < LabelTwoAndFiveBelow,
            3 or 7 => decades < LabelThreeAndSevenBelow,
            _ => false,
        };
}
