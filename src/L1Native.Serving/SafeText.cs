using System.Text;

namespace L1Native.IO;

/// <summary>Keeps names and labels from users' files from acting as anything but text.</summary>
public static class SafeText
{
    /// <summary>
    /// Spells out control characters, line breaks, changes of writing direction and invalid code points as
    /// <c>\u001B</c>. The result is also valid as the text of an XML or SVG element, once its markup is escaped.
    /// </summary>
    public static string ForTerminal(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        bool isPrintableAscii = !text.AsSpan().ContainsAnyExceptInRange(' ', '~');
        if (isPrintableAscii)
            return text;

        var result = new StringBuilder(text.Length);
        int index = 0;
        while (index < text.Length)
        {
            int length = char.IsSurrogatePair(text, index) ? 2 : 1;
            if (length == 1 && MustBeSpelledOut(text[index]))
                result.Append(CultureInfo.InvariantCulture, $"\\u{(int)text[index]:X4}");
            else
                result.Append(text, index, length);
            index += length;
        }

        return result.ToString();
    }

    private static bool MustBeSpelledOut(char character)
    {
        bool breaksLine = character is '\u2028' or '\u2029';
        bool changesDirection = character is (>= '\u202A' and <= '\u202E') or (>= '\u2066' and <= '\u2069');
        bool isInvalid = char.IsSurrogate(character) || character >= '\uFFFE';
        return char.IsControl(character) || breaksLine || changesDirection || isInvalid;
    }
}
