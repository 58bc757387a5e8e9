using System.Text.RegularExpressions;

namespace L1Native.IO;

/// <summary>What a number stands for. Only its format tells.</summary>
internal enum NumberKind : byte
{
    Plain,
    Date,
    Duration,
}

/// <summary>Reads a workbook's number formats, which ECMA-376 part 1 defines in 18.8.30 and 18.8.31.</summary>
internal static partial class CellStyles
{
    /// <summary>Excel allows no longer format, and the bound keeps the patterns quick.</summary>
    private const int LongestFormat = 255;

    /// <summary>
    /// Quoted and escaped text, padding, and brackets such as [Magenta], [$-409] and [&gt;5], but not [h].
    /// </summary>
    [GeneratedRegex(@"""[^""]*""|[\\_*].|\[(?!(h+|m+|s+)\])[^\]]*\]|general", RegexOptions.IgnoreCase)]
    private static partial Regex Decoration { get; }

    /// <summary>A placeholder for a digit, other than those of the fraction in ss.00.</summary>
    [GeneratedRegex(@"[#?]|(?<![sS]\]?[.,]0*)0")]
    private static partial Regex Digit { get; }

    /// <summary>The kind of number that each style shows, by its place.</summary>
    public static List<NumberKind> Read(PartReader xml)
    {
        var custom = new Dictionary<long, NumberKind>();
        var formats = new List<long>();
        while (xml.NextWithin(PartReader.WholePart))
        {
            // The same elements recur in other lists, such as those of conditional formats.
            string list = xml.Name;
            for (int depth = xml.Depth; list is "numFmts" or "cellXfs" && xml.NextWithin(depth); )
            {
                if (xml.Name == "numFmt" && xml.Count("numFmtId") is long id)
                    custom[id] = KindOf(xml["formatCode"] ?? "");
                else if (xml.Name == "xf")
                    formats.Add(xml.Count("numFmtId") ?? 0);
            }
        }

        return formats.ConvertAll(id => custom.GetValueOrDefault(id, KindOfBuiltIn(id)));
    }

    /// <summary>A format's first section, which is for positive numbers, decides.</summary>
    private static NumberKind KindOf(string format)
    {
        string codes = Decoration.Replace(format[..Math.Min(format.Length, LongestFormat)], "").Split(';')[0];
        if (Digit.IsMatch(codes) || !codes.Any(code => char.ToLowerInvariant(code) is 'y' or 'm' or 'd' or 'h' or 's'))
            return NumberKind.Plain;
        return codes.Contains('[') ? NumberKind.Duration : NumberKind.Date;
    }

    /// <summary>Those from 27 to 36 and from 50 to 58 are East Asian dates, and those from 71 to 81 are Thai.</summary>
    private static NumberKind KindOfBuiltIn(long id) =>
        id switch
        {
            46 or 79 => NumberKind.Duration,
            (>= 14 and <= 22) or (>= 27 and <= 36) or 45 or 47 => NumberKind.Date,
            (>= 50 and <= 58) or (>= 71 and <= 81) => NumberKind.Date,
            _ => NumberKind.Plain,
        };
}
