using System.Globalization;

namespace L1Native.Cli;

/// <summary>Plain text in aligned columns.</summary>
/// <param name="alignment">For each column, &lt; for left or &gt; for right.</param>
/// <param name="indent">What each line starts with.</param>
internal sealed class TextTable(string alignment, string indent = "")
{
    private readonly List<string[]> rows = [];

    public void Add(params string[] cells) => rows.Add(Array.ConvertAll(cells, SafeText.ForTerminal));

    public void Write(TextWriter output)
    {
        int[] widths = new int[alignment.Length];
        foreach (string[] row in rows)
        {
            for (int k = 0; k < row.Length; k++)
                widths[k] = Math.Max(widths[k], Width(row[k]));
        }

        foreach (string[] row in rows)
        {
            IEnumerable<string> cells = row.Select(
                (cell, k) => alignment[k] == '<' ? cell + Gap(cell, k) : Gap(cell, k) + cell
            );
            output.WriteLine((indent + string.Join("  ", cells)).TrimEnd());
        }

        string Gap(string cell, int column) => new(' ', widths[column] - Width(cell));
    }

    /// <summary>On a terminal, a combining mark takes no cell and an East Asian character takes two.</summary>
    private static int Width(string text)
    {
        int width = 0;
        foreach (char c in text)
        {
            bool wide =
                c is (>= '\u2E80' and <= '\uD7A3') or (>= '\uF900' and <= '\uFAFF') or (>= '\uFF01' and <= '\uFF60');
            width +=
                char.GetUnicodeCategory(c) == UnicodeCategory.NonSpacingMark ? 0
                : wide ? 2
                : 1;
        }

        return width;
    }
}
