using System.Text;

namespace L1Native.IO;

/// <summary>Keeps names and labels from users' files from acting as anything but text.</summary>
public static class SafeText
{
    /// <summary>
    /// Spells out control characters, line breaks, changes of writing direction and invalid code points as <c>\u001B</c>.
    /// The result is also valid as the text of an XML or SVG element, once its markup is escaped.
    /// </summary>
    public static string ForTerminal(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        if (!text.AsSpan().ContainsAnyExceptInRange(' ', '~'))
            return text;
        var result = new StringBuilder(text.Length);
        for (int i = 0; i < text.Length; i++)
        {
            if (char.IsSurrogatePair(text, i))
                result.Append(text, i++, 2);
            else if (IsActive(text[i]))
                result.Append(CultureInfo.InvariantCulture, $"\\u{(int)text[i]:X4}");
            else
                result.Append(text[i]);
        }

        return result.ToString();
    }

    private static bool IsActive(char c) =>
        char.IsControl(c)
        || char.IsSurrogate(c)
        || c is (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069') or >= '\uFFFE';
}
