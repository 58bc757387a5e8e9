namespace L1Native;

/// <summary>The names that Windows does not give to a file, and would refuse only at the final rename.</summary>
internal static class WindowsNames
{
    /// <summary>A colon would name a hidden stream of another file.</summary>
    private const string Forbidden = "<>:\"|?*";

    /// <summary>Why a path's last part cannot name a file, in words that follow "Windows", or null if it can.</summary>
    public static string? FindFault(string path)
    {
        string name = Path.GetFileName(path);
        if (name.Any(character => character < ' ' || Forbidden.Contains(character)))
            return $"allows no control character and none of {Forbidden} in a file's name";

        // Before Windows 11, an extension does not make such a name a file's.
        string stem = name.Split('.')[0].TrimEnd(' ').ToUpperInvariant();
        return IsDevice(stem) ? $"keeps the name {stem} for a device" : null;
    }

    private static bool IsDevice(string stem) =>
        stem is "CON" or "PRN" or "AUX" or "NUL" or "CONIN$" or "CONOUT$"
        || (stem is [.. "COM" or "LPT", (>= '1' and <= '9') or '¹' or '²' or '³']);
}
