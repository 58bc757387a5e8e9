using System.Globalization;
using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>Checks the targets that have weight, and puts them in the form that a loss's formulas take.</summary>
internal static class TargetCoding
{
    [MethodImpl(Simd.Hot)]
    public static double[] Encode(Loss loss, ReadOnlySpan<double> targets, ReadOnlySpan<double> weights, Ranks ranks)
    {
        var rows = new RowData(targets, weights);
        if (loss.ValidTargets is TargetRange range)
            RequireInRange(rows, range, ranks);

        double[] encoded = targets.ToArray();
        if (loss.Link != LinkFunction.Logit)
            return encoded;

        double? split = FindLabelSplit(rows, ranks);
        foreach (ref double target in encoded.AsSpan())
            target = split is null ? 2 * Math.Clamp(target, 0, 1) - 1 : Loss.EncodeLabel(target, split.Value);
        return encoded;
    }

    private static void RequireInRange(RowData rows, TargetRange range, Ranks ranks)
    {
        string? fault = null;
        for (int i = 0; i < rows.Targets.Length && fault is null; i++)
        {
            if (rows.Targets[i] < range.Least && rows.Weights[i] != 0)
                fault = Require.BadEntry(range.Subject, i, rows.Targets[i], range.Rule).Message;
        }

        ranks.Check(() => Require.That(fault is null, fault ?? ""));
    }

    /// <summary>
    /// The lesser of the two labels, or null for proportions. A lone label is split at 0, so that its sign decides.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private static double? FindLabelSplit(RowData rows, Ranks ranks)
    {
        double low = double.PositiveInfinity;
        double high = double.NegativeInfinity;
        for (int i = 0; i < rows.Targets.Length; i++)
        {
            if (rows.Weights[i] == 0)
                continue;

            low = double.MinNative(low, rows.Targets[i]);
            high = double.MaxNative(high, rows.Targets[i]);
        }

        low = -ranks.Max(-low);
        high = ranks.Max(high);

        double between = double.NegativeInfinity;
        for (int i = 0; i < rows.Targets.Length; i++)
        {
            // Labels come in no order, so a branch for each test would be mispredicted.
            if (rows.Weights[i] > 0 & rows.Targets[i] > low & rows.Targets[i] < high)
                between = rows.Targets[i];
        }

        between = ranks.Max(between);
        if (between > low)
            return low >= 0 && high <= 1 ? null : throw TooManyLabels(low, between, high);

        return low < high ? low : 0;
    }

    private static ArgumentException TooManyLabels(double low, double middle, double high)
    {
        string labels = string.Create(CultureInfo.InvariantCulture, $"{low}, {middle} and {high}");
        return new(
            "The logistic loss needs two labels, or proportions from 0 to 1, "
                + $"but the target has at least three: {labels}."
        );
    }
}
