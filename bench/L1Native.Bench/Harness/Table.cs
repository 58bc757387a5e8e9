using System.Globalization;

namespace L1Native.Bench;

/// <summary>A cell that shows 0.94 as 94%.</summary>
public readonly record struct Percent(double Value);

/// <summary>A cell that shows 1.28 as 1.28x.</summary>
public readonly record struct Multiple(double Value);

/// <summary>A Markdown table, printed a row at a time so that a long run shows its progress.</summary>
public sealed class Table
{
    private const string Separator = " | ";

    /// <summary>Smaller numbers get an exponent in place of a run of zeros.</summary>
    private const double LeastPlain = 1e-3;

    /// <summary>Larger numbers are written in full, where three digits might need an exponent.</summary>
    private const double LeastWhole = 999;

    private readonly TextWriter output;
    private CsvFile? copy;

    /// <summary>Prints the header, whose titles are separated by " | ".</summary>
    public Table(string header, TextWriter? output = null)
    {
        this.output = output ?? Console.Out;
        this.output.WriteLine();
        this.output.WriteLine($"| {header} |");
        this.output.WriteLine($"|{string.Concat(header.Split(Separator).Select(_ => "---|"))}");
    }

    /// <summary>A table that also saves its rows as the CSV file of the given name.</summary>
    public static Table Saved(string name, Effort effort, string header) =>
        new(header) { copy = CsvFile.Create(name, effort, header.Split(Separator)) };

    public void Row(params object?[] cells)
    {
        output.WriteLine($"| {string.Join(Separator, cells.Select(Format))} |");
        copy?.Row(cells);
    }

    /// <summary>Whole numbers in full, and others to three digits.</summary>
    public static string Format(object? cell) =>
        cell switch
        {
            double value when value != 0 && Math.Abs(value) < LeastPlain => Format(value, "0.0e0"),
            double value when Math.Abs(value) < LeastWhole => Format(value, "G3"),
            double or int or long => Format((IFormattable)cell, "N0"),
            Percent share => Format(share.Value, "0%"),
            Multiple multiple => Format(multiple.Value, "0.00x"),
            _ => $"{cell}",
        };

    private static string Format(IFormattable number, string format) =>
        number.ToString(format, CultureInfo.InvariantCulture);
}
