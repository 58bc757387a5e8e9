using System.Diagnostics;

namespace L1Native;

/// <summary>
/// Waits for a file that another program holds open. On Windows, virus scanners, indexers and backups do that for a
/// moment after each write, and nothing can then rename, replace or delete the file.
/// </summary>
internal static class HeldFiles
{
    /// <summary>Far longer than a scan. Whatever holds a file for longer is likely to go on holding it.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    private const int PauseMilliseconds = 25;

    // Windows' errors, as the results that .NET gives its exceptions.
    private const int SharingViolation = unchecked((int)0x80070020);
    private const int LockViolation = unchecked((int)0x80070021);
    private const int FileIsMapped = unchecked((int)0x800704C8);

    public static FileStream Open(Func<FileStream> open)
    {
        FileStream? file = null;
        Retry(() => file = open(), IsInUse, Patience);
        return file!;
    }

    /// <summary>Moves a file over another, in one step.</summary>
    public static void Replace(string source, string target, TimeSpan patience) =>
        Retry(() => File.Move(source, target, overwrite: true), BlocksMove, patience);

    /// <summary>Deletes a temporary file if it can. A failure here must not hide the one that led to it.</summary>
    public static void Discard(string path, TimeSpan patience)
    {
        try
        {
            Retry(() => File.Delete(path), IsInUse, patience);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return;
        }
    }

    /// <summary>Windows reports a target that is held open as a lack of permission.</summary>
    public static bool BlocksMove(Exception error) =>
        IsInUse(error) || (OperatingSystem.IsWindows() && error is UnauthorizedAccessException);

    private static bool IsInUse(Exception error) =>
        error is IOException { HResult: SharingViolation or LockViolation or FileIsMapped };

    private static void Retry(Action attempt, Predicate<Exception> mayPass, TimeSpan patience)
    {
        long start = Stopwatch.GetTimestamp();
        while (true)
        {
            try
            {
                attempt();
                return;
            }
            catch (Exception error) when (mayPass(error) && Stopwatch.GetElapsedTime(start) < patience)
            {
                Thread.Sleep(PauseMilliseconds);
            }
        }
    }
}
