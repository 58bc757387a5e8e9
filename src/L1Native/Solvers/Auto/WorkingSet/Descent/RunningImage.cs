using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// A point's image during a sweep. Constants are gathered in one number and added at the end. A line is added only
/// when the next is read, which lets both share one pass.
/// </summary>
internal ref struct RunningImage(CompactColumns columns, Descent point)
{
    private readonly CompactLines lines = columns.Lines;
    private readonly Span<float> image = point.Travel.Image;
    private readonly double unit = point.Unit;
    private readonly double inverseUnit = 1 / point.Unit;
    private readonly double totalWeight = columns.TotalWeight;

    /// <summary>The constant that is yet to be added.</summary>
    private double level;

    /// <summary>The whole image's inner product with that of the constant 1.</summary>
    private double total = point.Unit * columns.Total(point.Travel.Image);
    private CompactLine pending;
    private double pendingFactor;

    [MethodImpl(Simd.Inline)]
    public double Dot(in CompactColumn column)
    {
        double ofConstants = level * column.Line.Sum + column.Constant * total;
        if (column.Line.Words.Count == 0)
            return ofConstants;

        Interruption.CountEntries(column.Line.Words.Count);
        double product =
            pendingFactor == 0
                ? lines.Dot(column.Line, image)
                : lines.AddThenDot(pending, pendingFactor, column.Line, image);
        pendingFactor = 0;
        return unit * product + ofConstants;
    }

    /// <summary>Adds a move along a line plus a constant.</summary>
    [MethodImpl(Simd.Inline)]
    public void Add(in CompactLine line, double constant, double move)
    {
        level += move * constant;
        total += move * (line.Sum + constant * totalWeight);
        if (line.Words.Count == 0)
            return;

        AddPending();
        pending = line;
        pendingFactor = move * inverseUnit;
    }

    public readonly void Finish()
    {
        AddPending();
        columns.AddConstant(level * inverseUnit, image);
    }

    [MethodImpl(Simd.Inline)]
    private readonly void AddPending()
    {
        if (pendingFactor != 0)
            lines.Add(pending, pendingFactor, image);
    }
}
