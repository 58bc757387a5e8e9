using System.Globalization;

namespace L1Native.Bench;

/// <summary>A Markdown table, printed a row at a time so that a long run shows its progress.</summary>
public sealed class Table
{
    private readonly TextWriter output;

    public Table(string header, TextWriter? output = null)
    {
        this.output = output ?? Console.Out;
        this.output.WriteLine($"\n| {header} |\n|{string.Concat(header.Split('|').Select(_ => "---|"))}");
    }

    public void Row(params object[] cells) => output.WriteLine($"| {string.Join(" | ", cells.Select(Format))} |");

    /// <summary>Whole numbers in full, and others to three digits.</summary>
    public static string Format(object cell) =>
        cell switch
        {
            double value when Math.Abs(value) is > 0 and < 1e-3 => value.ToString(
                "0.0e0",
                CultureInfo.InvariantCulture
            ),
            double value when Math.Abs(value) < 999 => value.ToString("G3", CultureInfo.InvariantCulture),
            IFormattable number and (double or int or long) => number.ToString("N0", CultureInfo.InvariantCulture),
            _ => $"{cell}",
        };
}
