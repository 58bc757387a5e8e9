using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace L1Native.Blas;

/// <summary>
/// mkl_rt is only a dispatcher. Its first call loads the libraries that do the work, and ends the process if one is
/// missing. So they are looked for first, where it would look: beside it, and on the library path.
/// </summary>
internal sealed class MklCompanions
{
    /// <summary>MKL_THREADING_SEQUENTIAL in mkl_service.h.</summary>
    private const int SequentialLayer = 1;

    /// <summary>The first four letters of GenuineIntel, as CPUID gives them.</summary>
    private const int IntelMark = 0x756E6547;

    private const string Dispatcher = "mkl_rt";

    private readonly string[] folders;

    /// <summary>The dispatcher's file name if that has a version, which its companions then share.</summary>
    private readonly string? numberedName;

    private MklCompanions(string path)
    {
        string pathVariable = Platform.Choose(windows: "PATH", macOS: "DYLD_LIBRARY_PATH", linux: "LD_LIBRARY_PATH");
        string[] libraryPath = Environment.GetEnvironmentVariable(pathVariable)?.Split(Path.PathSeparator) ?? [];
        folders = [Path.GetDirectoryName(path)!, .. libraryPath.Where(Directory.Exists)];

        string name = Path.GetFileName(File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path);
        numberedName = name.Contains(Dispatcher) && name.Any(char.IsAsciiDigit) ? name : null;
    }

    /// <summary>Does nothing for any other library, or for an MKL that is linked statically.</summary>
    /// <exception cref="DllNotFoundException">A companion is missing.</exception>
    public static unsafe void Require(Exports exports, string path)
    {
        var setThreadingLayer = (delegate* unmanaged[Cdecl]<int, int>)exports["MKL_Set_Threading_Layer"];
        if (setThreadingLayer == null || FileOf(path) is not { } file)
            return;

        var companions = new MklCompanions(file);
        string[] missingThreads = [.. ThreadingParts().Where(part => !companions.Has(part))];

        // Our calls use one thread anyway. The layer is the whole process's, so it is changed only to save it.
        bool goesSequential = missingThreads.Length > 0 && companions.Has("mkl_sequential");
        string[] missing = [.. companions.MissingComputingParts(), .. goesSequential ? [] : missingThreads];
        if (missing.Length > 0)
        {
            string names = string.Join(", ", missing.Select(companions.FileNameOf));
            throw new DllNotFoundException($"The MKL at '{file}' is incomplete: it lacks {names}.");
        }

        if (goesSequential)
            _ = setThreadingLayer(SequentialLayer);
    }

    /// <summary>A bare name was found by the system, and only the list of loaded modules says where.</summary>
    private static string? FileOf(string path)
    {
        if (Path.IsPathRooted(path))
            return path;

        using var process = Process.GetCurrentProcess();
        return process
            .Modules.Cast<ProcessModule>()
            .FirstOrDefault(module => module.ModuleName.Contains(Dispatcher))
            ?.FileName;
    }

    private static string Setting(string name) => Environment.GetEnvironmentVariable(name)?.ToUpperInvariant() ?? "";

    private static string[] ThreadingParts() =>
        Setting("MKL_THREADING_LAYER") switch
        {
            "SEQUENTIAL" => ["mkl_sequential"],
            "GNU" => ["mkl_gnu_thread", "gomp"],
            "TBB" => ["mkl_tbb_thread", "tbb"],
            _ => ["mkl_intel_thread", OperatingSystem.IsWindows() ? "libiomp5md" : "iomp5"],
        };

    private IEnumerable<string> MissingComputingParts()
    {
        if (!Has("mkl_core"))
            yield return "mkl_core";

        // On Windows, the dispatcher holds the interfaces itself.
        string layer = Setting("MKL_INTERFACE_LAYER");
        string interfacePart =
            $"mkl_{(layer.Contains("GNU") ? "gf" : "intel")}_{(layer.Contains("ILP64") ? "ilp64" : "lp64")}";
        if (!OperatingSystem.IsWindows() && !Has(interfacePart))
            yield return interfacePart;

        // Only an Intel processor gets the kernels for its own vectors. The default kernels serve every processor.
        bool isIntel = X86Base.IsSupported && X86Base.CpuId(0, 0).Ebx == IntelMark;
        if (!Has("mkl_def") && !(isIntel && Has(Avx512F.IsSupported ? "mkl_avx512" : "mkl_avx2")))
            yield return "mkl_def";
    }

    private bool Has(string part)
    {
        string name = FileNameOf(part);
        string pattern = IsNumbered(part) ? name : Path.GetFileNameWithoutExtension(name) + ".*";
        if (folders.Any(folder => Directory.EnumerateFiles(folder, pattern).Any(LeadsToFile)))
            return true;

        // A runtime for threads may be the system's own.
        return !part.StartsWith("mkl", StringComparison.Ordinal) && NativeLibrary.TryLoad(name, out _);
    }

    private static bool LeadsToFile(string path) =>
        File.ResolveLinkTarget(path, returnFinalTarget: true)?.Exists ?? true;

    private bool IsNumbered(string part) =>
        numberedName is not null && part.StartsWith("mkl", StringComparison.Ordinal);

    private string FileNameOf(string part) =>
        IsNumbered(part)
            ? numberedName!.Replace(Dispatcher, part)
            : Platform.Choose(windows: $"{part}.dll", macOS: $"lib{part}.dylib", linux: $"lib{part}.so");
}
