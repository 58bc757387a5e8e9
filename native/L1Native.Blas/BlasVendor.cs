using System.Runtime.InteropServices;

namespace L1Native.Blas;

/// <summary>A native library that can be asked for by name, and where it is usually installed.</summary>
internal sealed class BlasVendor
{
    private readonly Func<string[]> fileNames;
    private readonly Lazy<(BlasLibrary? Library, string Failure)> found;

    private BlasVendor(string name, string title, string advice, Func<string[]> fileNames)
    {
        (Name, Title, Advice, this.fileNames) = (name, title, advice, fileNames);
        found = new(() => Search(AppContext.BaseDirectory));
    }

    public static BlasVendor Mkl { get; } =
        new(
            "mkl",
            "MKL",
            "Reference an MKL.NET runtime package (such as MKL.NET.linux-x64), or install oneMKL and set MKLROOT.",
            () =>
                OperatingSystem.IsWindows() ? ["mkl_rt.dll", "mkl_rt.3.dll", "mkl_rt.2.dll"]
                : OperatingSystem.IsMacOS() ? ["libmkl_rt.dylib", "libmkl_rt.2.dylib"]
                : ["libmkl_rt.so", "libmkl_rt.so.3", "libmkl_rt.so.2"]
        );

    public static BlasVendor OpenBlas { get; } =
        new(
            "openblas",
            "OpenBLAS",
            "Install it (apt-get install libopenblas0, dnf install openblas or brew install openblas), or put it beside the program.",
            () =>
                OperatingSystem.IsWindows() ? ["libopenblas.dll", "openblas.dll"]
                : OperatingSystem.IsMacOS()
                    ?
                    [
                        "libopenblas.dylib",
                        "/opt/homebrew/opt/openblas/lib/libopenblas.dylib",
                        "/usr/local/opt/openblas/lib/libopenblas.dylib",
                    ]
                : ["libopenblas.so.0", "libopenblas.so"]
        );

    public static BlasVendor Accelerate { get; } =
        new("accelerate", "Accelerate", "It is part of macOS. Elsewhere, install MKL or OpenBLAS.", () =>
            OperatingSystem.IsMacOS() ? ["/System/Library/Frameworks/Accelerate.framework/Accelerate"] : []
        );

    public static IReadOnlyList<BlasVendor> All { get; } = [Mkl, OpenBlas, Accelerate];

    /// <summary>The first installed library of <see cref="All"/>, or null. Those after it are not loaded.</summary>
    public static BlasLibrary? Preferred => Mkl.Installed ?? OpenBlas.Installed ?? Accelerate.Installed;

    public string Name { get; }

    public string Title { get; }

    public string Advice { get; }

    /// <summary>The installed library, or null. The first call searches for it and loads it.</summary>
    public BlasLibrary? Installed => found.Value.Library;

    /// <exception cref="DllNotFoundException">The library is missing or unusable.</exception>
    public BlasLibrary Require() => Installed ?? throw new DllNotFoundException($"{found.Value.Failure} {Advice}");

    /// <summary>Looks in an application's folder, then where the runtime and the system look, then under MKLROOT.</summary>
    public (BlasLibrary? Library, string Failure) Search(string applicationFolder)
    {
        string[] names = fileNames();
        string? unusable = null;
        foreach (string candidate in Candidates(names, applicationFolder))
        {
            // With an assembly given, the runtime also looks in the native folders of the application's packages.
            bool loaded = NativeLibrary.TryLoad(candidate, typeof(BlasVendor).Assembly, null, out nint handle);
            try
            {
                if (loaded)
                    return (new BlasLibrary(handle, candidate), "");
                if (Path.IsPathRooted(candidate) && File.Exists(candidate))
                    return (BlasLibrary.Load(candidate), "");
            }
            catch (DllNotFoundException error)
            {
                unusable ??= error.Message;
            }
        }

        return (
            null,
            unusable ?? $"{Title} was not found{(names.Length > 0 ? $" as {string.Join(" or ", names)}" : "")}."
        );
    }

    private static string PortableRuntimeIdentifier() =>
        (
            OperatingSystem.IsWindows() ? "win-"
            : OperatingSystem.IsMacOS() ? "osx-"
            : "linux-"
        ) + RuntimeInformation.ProcessArchitecture.ToString().ToLowerInvariant();

    private List<string> Candidates(string[] names, string applicationFolder)
    {
        List<string> folders =
        [
            Path.Combine(applicationFolder, "runtimes", PortableRuntimeIdentifier(), "native"),
            applicationFolder,
            "",
        ];
        if (this == Mkl && Environment.GetEnvironmentVariable("MKLROOT") is { Length: > 0 } root)
        {
            folders.AddRange([
                Path.Combine(root, "lib"),
                Path.Combine(root, "lib", "intel64"),
                Path.Combine(root, "bin"),
            ]);
        }

        List<string> candidates = [];
        foreach (string folder in folders)
        {
            foreach (string name in names)
                candidates.Add(Path.Combine(folder, name));
        }

        return candidates;
    }
}
