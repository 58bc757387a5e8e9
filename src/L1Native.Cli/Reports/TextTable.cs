using System.Globalization;

namespace L1Native.Cli;

/// <summary>Plain text in aligned columns.</summary>
internal sealed class TextTable
{
    private const string Gutter = "  ";

    private readonly Column[] columns;
    private readonly string indent;
    private readonly List<string[]> rows = [];

    private TextTable(Column[] columns, string indent)
    {
        this.columns = columns;
        this.indent = indent;
    }

    /// <summary>An indented table under a row of headings.</summary>
    public static TextTable WithHeadings(params Column[] columns)
    {
        var table = new TextTable(columns, indent: Gutter);
        table.Add(Array.ConvertAll(columns, column => column.Heading));
        return table;
    }

    /// <summary>A list of labels, each with a statement beside it.</summary>
    public static TextTable OfFacts() => new([Column.Left(""), Column.Left("")], indent: "");

    /// <summary>Adds a row, which may leave out its last cells.</summary>
    public void Add(params string[] cells) => rows.Add(Array.ConvertAll(cells, SafeText.ForTerminal));

    public void Write(TextWriter output)
    {
        int[] widths = ColumnWidths();
        foreach (string[] row in rows)
        {
            IEnumerable<string> cells = row.Select((cell, k) => Pad(cell, widths[k], columns[k].Side));
            string text = indent + string.Join(Gutter, cells);
            output.WriteLine(text.TrimEnd());
        }
    }

    private int[] ColumnWidths()
    {
        int[] widths = new int[columns.Length];
        foreach (string[] row in rows)
        {
            for (int k = 0; k < row.Length; k++)
                widths[k] = Math.Max(widths[k], Width(row[k]));
        }

        return widths;
    }

    private static string Pad(string cell, int width, Side side)
    {
        string padding = new(' ', width - Width(cell));
        return side == Side.Left ? cell + padding : padding + cell;
    }

    /// <summary>On a terminal, a combining mark takes no cell and an East Asian character takes two.</summary>
    private static int Width(string text)
    {
        int width = 0;
        foreach (char character in text)
        {
            if (char.GetUnicodeCategory(character) != UnicodeCategory.NonSpacingMark)
                width += IsWide(character) ? 2 : 1;
        }

        return width;
    }

    private static bool IsWide(char character)
    {
        bool isIdeographKanaOrHangul = character is >= '\u2E80' and <= '\uD7A3';
        bool isCompatibilityIdeograph = character is >= '\uF900' and <= '\uFAFF';
        bool isFullWidthForm = character is >= '\uFF01' and <= '\uFF60';
        return isIdeographKanaOrHangul || isCompatibilityIdeograph || isFullWidthForm;
    }
}
