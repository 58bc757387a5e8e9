namespace L1Native.Cli;

internal static class SharedFile
{
    /// <summary>Opens an input even if a spreadsheet on Windows has it open for writing.</summary>
    public static FileStream OpenRead(string path) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
}
