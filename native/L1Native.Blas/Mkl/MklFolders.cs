namespace L1Native.Blas;

/// <summary>Where MKL's installers put it, beyond the places in which the runtime and the system look.</summary>
internal static class MklFolders
{
    /// <summary>A place that the user has named or activated comes before one that is only a default.</summary>
    public static IEnumerable<string> All(Func<string, string?> variable)
    {
        string? home = variable(OperatingSystem.IsWindows() ? "USERPROFILE" : "HOME");
        string? systemOneApi = OperatingSystem.IsWindows()
            ? Below(variable("ProgramFiles(x86)"), "Intel/oneAPI")
            : "/opt/intel/oneapi";
        return
        [
            .. InMklRoot(variable("MKLROOT")),
            .. InPythonPrefix(variable("CONDA_PREFIX")),
            .. InPythonPrefix(variable("VIRTUAL_ENV")),
            .. InOneApi(variable("ONEAPI_ROOT")),
            .. InOneApi(Below(home, "intel/oneapi")),
            .. InOneApi(systemOneApi),
            .. InPythonPrefix(Below(home, ".local")),
            .. InPythonPrefix(OperatingSystem.IsWindows() ? null : "/usr/local"),
        ];
    }

    private static string? Below(string? root, string path) =>
        string.IsNullOrEmpty(root) ? null : Path.GetFullPath(Path.Join(root, path));

    private static IEnumerable<string> InOneApi(string? root) => InMklRoot(Below(root, "mkl/latest"));

    /// <summary>Before 2024, the libraries had a folder for each processor.</summary>
    private static IEnumerable<string> InMklRoot(string? root)
    {
        string[] folders = OperatingSystem.IsWindows() ? ["bin", "redist/intel64"] : ["lib", "lib/intel64"];
        return folders.Select(folder => Below(root, folder)).OfType<string>();
    }

    /// <summary>Conda and pip lay out a prefix alike.</summary>
    private static IEnumerable<string> InPythonPrefix(string? prefix) =>
        Below(prefix, OperatingSystem.IsWindows() ? "Library/bin" : "lib") is { } folder ? [folder] : [];
}
