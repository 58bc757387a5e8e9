using ScottPlot;
using ScottPlot.TickGenerators;

namespace L1Native.Cli;

/// <summary>Limits and ticks. ScottPlot's axes are all linear, so a logarithmic one holds exponents and relabels them.</summary>
internal static class AxisScale
{
    private const int MostTicks = 8;

    /// <summary>Not finite where the value cannot be drawn. The range of two values must not overflow either.</summary>
    public static double Place(Axis axis, double value) =>
        axis.Logarithmic ? Math.Log10(value)
        : Math.Abs(value) < 1e300 ? value
        : double.NaN;

    public static void Apply(Axis axis, IAxis drawn)
    {
        if (axis.Names is { } names)
        {
            (drawn.Min, drawn.Max) = (-0.6, names.Count - 0.4);
            drawn.TickGenerator = new NumericManual(
                [.. Enumerable.Range(0, names.Count).Select(k => (double)k)],
                [.. names]
            );
        }
        else
        {
            double margin = 1e-6 * Math.Max(Math.Abs(drawn.Min), Math.Abs(drawn.Max));
            if (drawn.Max - drawn.Min < margin)
                (drawn.Min, drawn.Max) = (drawn.Min - margin, drawn.Max + margin);
            drawn.TickGenerator = axis.Logarithmic
                ? Decades(drawn.Min, drawn.Max)
                : new NumericAutomatic { LabelFormatter = value => Words.Number(value, 8), MinimumTickSpacing = 30 };
        }

        if (axis.Reversed)
            (drawn.Min, drawn.Max) = (drawn.Max, drawn.Min);
    }

    private static ITickGenerator Decades(double low, double high)
    {
        if (high - low < 0.5)
            return new NumericAutomatic
            {
                LabelFormatter = exponent => Words.Number(Math.Pow(10, exponent), 4),
                MinimumTickSpacing = 40,
            };
        var ticks = new NumericManual();
        int stride = (int)Math.Ceiling((high - low) / MostTicks);
        for (int exponent = (int)Math.Floor(low); exponent <= high; exponent++)
        {
            for (int digit = 1; digit < (stride == 1 ? 10 : 2); digit++)
            {
                bool labelled =
                    digit == 1
                        ? exponent % stride == 0
                        : (high - low < 2.5 && digit is 2 or 5) || (high - low < 1 && digit is 3 or 7);
                if (labelled)
                    ticks.AddMajor(exponent + Math.Log10(digit), Words.Number(digit * Math.Pow(10, exponent)));
                else
                    ticks.AddMinor(exponent + Math.Log10(digit));
            }
        }

        return ticks;
    }
}
