using System.Runtime.InteropServices;

namespace L1Native.Bench.Scaling;

/// <summary>A folder for files that may fill most of a disk. It is deleted even if a signal ends the program.</summary>
internal sealed class DataFolder : IDisposable
{
    private readonly PosixSignalRegistration onInterrupt;
    private readonly PosixSignalRegistration onTerminate;

    public DataFolder(string parent)
    {
        Path = Directory.CreateDirectory(System.IO.Path.Combine(parent, $"scaling-{Guid.NewGuid():N}")).FullName;
        onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, _ => Delete());
        onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, _ => Delete());
    }

    public string Path { get; }

    public void Dispose()
    {
        Delete();
        onInterrupt.Dispose();
        onTerminate.Dispose();
    }

    private void Delete()
    {
        try
        {
            Directory.Delete(Path, recursive: true);
        }
        catch (DirectoryNotFoundException)
        {
            // A signal's handler and the main thread both come here, and the other was first.
        }
    }
}
