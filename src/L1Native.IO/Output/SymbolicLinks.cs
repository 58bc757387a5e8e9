namespace L1Native.IO;

/// <summary>
/// Finds the file that a path leads to. Hard links need no care: a rename leaves their content alone.
/// </summary>
internal static class SymbolicLinks
{
    /// <summary>A longer chain is taken for a loop, as it is by Linux.</summary>
    private const int MostLinks = 40;

    /// <summary>The full path, with the links in all its parts followed. The file need not exist.</summary>
    public static string Resolve(string path) => Resolve(Path.GetFullPath(path), linksFollowed: 0);

    private static string Resolve(string fullPath, int linksFollowed)
    {
        string? folder = Path.GetDirectoryName(fullPath);
        if (folder is null)
            return fullPath;

        string realFolder = Resolve(folder, linksFollowed);
        string path = Path.Join(realFolder, Path.GetFileName(fullPath));
        string? target = new FileInfo(path).LinkTarget;
        if (target is null)
            return path;

        if (linksFollowed >= MostLinks)
            throw new IOException("Its symbolic links form a loop.");
        return Resolve(Path.GetFullPath(target, realFolder), linksFollowed + 1);
    }
}
