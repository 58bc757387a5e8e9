using static L1Native.IO.CalendarUnits;

namespace L1Native.IO;

/// <summary>What has been learnt about one variable, and so the features that its number turns into.</summary>
internal abstract record Basis
{
    public abstract int Width { get; }

    /// <summary>What follows the variable's name in that of a feature.</summary>
    public abstract string SuffixOf(int feature);

    protected static int CountBelow(double x, double[] ascending)
    {
        int found = Array.BinarySearch(ascending, x);
        return found >= 0 ? found : ~found;
    }
}

/// <summary>Features that are numbers.</summary>
internal abstract record NumberBasis : Basis
{
    /// <summary>Each feature's mean, which it loses before it is multiplied. Empty if it never is.</summary>
    public double[] Centres { get; init; } = [];

    /// <summary>The range of the training values, if the features make a curve over it.</summary>
    public virtual (double Lowest, double Highest)? Extent => null;

    public override string SuffixOf(int feature) => Invariant($"[{feature + 1}]");

    public abstract void Evaluate(double x, Span<double> features);
}

/// <summary>The number as it is.</summary>
internal sealed record PlainNumber : NumberBasis
{
    public override int Width => 1;

    public override string SuffixOf(int feature) => "";

    public override void Evaluate(double x, Span<double> features) => features[0] = x;
}

/// <summary>Features of zeros and ones, of which a row has at most one.</summary>
internal abstract record LevelBasis : Basis
{
    public const int NoLevel = -1;

    /// <summary>The level of a number that is no gap.</summary>
    public abstract int LevelOf(double x);
}

/// <summary>A column of text, whose number is the place of its category.</summary>
internal sealed record TextLevels(IReadOnlyList<string> Categories) : LevelBasis
{
    public override int Width => Categories.Count;

    public override string SuffixOf(int feature) => $"={Categories[feature]}";

    public override int LevelOf(double x) => (int)x;
}

/// <summary>A level for each of some ascending numbers, which the function may have names for.</summary>
internal sealed record ValueLevels(double[] Values, FormulaFunction Function) : LevelBasis
{
    public override int Width => Values.Length;

    public override string SuffixOf(int feature) => $"={NameOf(Values[feature])}";

    public override int LevelOf(double x) => Math.Max(NoLevel, Array.BinarySearch(Values, x));

    public string NameOf(double value)
    {
        DateTimeFormatInfo names = CultureInfo.InvariantCulture.DateTimeFormat;
        string? name = Function switch
        {
            FormulaFunction.Month => names.AbbreviatedMonthNames.ElementAtOrDefault((int)value - 1),
            FormulaFunction.Weekday => names.AbbreviatedDayNames.ElementAtOrDefault((int)value % DaysPerWeek),
            _ => null,
        };
        return name ?? Wording.Number(value);
    }
}

/// <summary>The ranges between ascending breaks. As in R, each holds its upper end.</summary>
internal sealed record Bins(double[] Breaks) : LevelBasis
{
    public override int Width => Breaks.Length + 1;

    public override string SuffixOf(int feature)
    {
        string low = feature == 0 ? "-inf" : Invariant($"{Breaks[feature - 1]:G10}");
        return feature == Breaks.Length ? $"=({low},inf)" : Invariant($"=({low},{Breaks[feature]:G10}]");
    }

    public override int LevelOf(double x) => CountBelow(x, Breaks);
}
