using System.Runtime.InteropServices;

namespace L1Native.Blas;

internal static class Platform
{
    /// <summary>The name of the folder under <c>runtimes</c> in which packages put this platform's libraries.</summary>
    public static string RuntimeIdentifier
    {
        get
        {
            string system = Choose(windows: "win", macOS: "osx", linux: "linux");
            return $"{system}-{RuntimeInformation.ProcessArchitecture.ToString().ToLowerInvariant()}";
        }
    }

    public static T Choose<T>(T windows, T macOS, T linux)
    {
        if (OperatingSystem.IsWindows())
            return windows;
        return OperatingSystem.IsMacOS() ? macOS : linux;
    }
}
