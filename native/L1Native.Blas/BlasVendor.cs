using System.Runtime.InteropServices;

namespace L1Native.Blas;

/// <summary>What a search for a library came to.</summary>
/// <param name="Library">The library that it loaded, or null.</param>
/// <param name="Places">Where it looked, in order.</param>
/// <param name="Refusals">Why each file that it passed over cannot be used.</param>
internal sealed record BlasSearchResult(BlasLibrary? Library, List<string> Places, List<string> Refusals);

/// <summary>A native library that can be asked for by name, and where it is usually installed.</summary>
internal sealed class BlasVendor
{
    /// <summary>A name without a folder leaves the search to the runtime and the system.</summary>
    private const string SystemPath = "";

    /// <summary>What the library is called on this system, in the order in which to try.</summary>
    private readonly string[] fileNames;

    private readonly Lazy<BlasSearchResult> found;

    private BlasVendor(string name, string title, string advice, string[] fileNames)
    {
        Name = name;
        Title = title;
        Advice = advice;
        this.fileNames = fileNames;
        found = new(() => Search(AppContext.BaseDirectory, Environment.GetEnvironmentVariable));
    }

    public static BlasVendor Mkl { get; } =
        new(
            name: "mkl",
            title: "MKL",
            advice: "Install it with conda, pip or Intel's installer, or reference its NuGet runtime package. "
                + "If it is elsewhere, set MKLROOT.",
            Platform.Choose<string[]>(
                windows: ["mkl_rt.dll", "mkl_rt.3.dll", "mkl_rt.2.dll", "mkl_rt.1.dll"],
                macOS: ["libmkl_rt.dylib", "libmkl_rt.2.dylib"],
                linux: ["libmkl_rt.so", "libmkl_rt.so.3", "libmkl_rt.so.2", "libmkl_rt.so.1"]
            )
        );

    public static BlasVendor OpenBlas { get; } =
        new(
            name: "openblas",
            title: "OpenBLAS",
            advice: "Install it (apt-get install libopenblas0, dnf install openblas or brew install openblas), "
                + "or put it beside the program.",
            Platform.Choose<string[]>(
                windows: ["libopenblas.dll", "openblas.dll"],
                macOS:
                [
                    "libopenblas.dylib",
                    "/opt/homebrew/opt/openblas/lib/libopenblas.dylib",
                    "/usr/local/opt/openblas/lib/libopenblas.dylib",
                ],
                linux: ["libopenblas.so.0", "libopenblas.so"]
            )
        );

    public static BlasVendor Accelerate { get; } =
        new(
            name: "accelerate",
            title: "Accelerate",
            advice: "It is part of macOS. Elsewhere, install MKL or OpenBLAS.",
            OperatingSystem.IsMacOS() ? ["/System/Library/Frameworks/Accelerate.framework/Accelerate"] : []
        );

    public static IReadOnlyList<BlasVendor> All { get; } = [Mkl, OpenBlas, Accelerate];

    /// <summary>What a user asks for.</summary>
    public string Name { get; }

    /// <summary>What messages call it.</summary>
    public string Title { get; }

    /// <summary>How to install it.</summary>
    public string Advice { get; }

    /// <summary>The installed library, or null. The first call searches for it and loads it.</summary>
    public BlasLibrary? Installed => found.Value.Library;

    /// <summary>Where the search looked, what it passed over, and what it found.</summary>
    public string Report
    {
        get
        {
            (BlasLibrary? library, List<string> places, List<string> refusals) = found.Value;
            string outcome = library is null ? $"No usable {Title} was found" : $"{Title} was found as {library.Path}";
            string where =
                places.Count == 0 ? "" : $", after looking for {fileNames[0]} in {string.Join(", ", places)}";
            return string.Join(' ', [.. refusals, $"{outcome}{where}."]);
        }
    }

    /// <exception cref="DllNotFoundException">The library is missing or unusable.</exception>
    public BlasLibrary Require() => Installed ?? throw new DllNotFoundException($"{Report} {Advice}");

    /// <summary>
    /// Looks in an application's folders, then where the system looks, and then where installers put MKL.
    /// </summary>
    public BlasSearchResult Search(string applicationFolder, Func<string, string?> variable)
    {
        var result = new BlasSearchResult(Library: null, Places: [], Refusals: []);
        foreach (string folder in fileNames.Length == 0 ? [] : Folders(applicationFolder, variable))
        {
            result.Places.Add(folder == SystemPath ? "the system's library path" : folder);
            try
            {
                if (LoadFirstIn(folder) is { } library)
                    return result with { Library = library };
            }
            catch (DllNotFoundException error)
            {
                result.Refusals.Add(error.Message);
            }
        }

        return result;
    }

    /// <summary>One bad file does not hide a good one of another name.</summary>
    private BlasLibrary? LoadFirstIn(string folder)
    {
        DllNotFoundException? firstFailure = null;
        foreach (string name in fileNames)
        {
            try
            {
                if (LoadIfPresent(Path.Combine(folder, name)) is { } library)
                    return library;
            }
            catch (DllNotFoundException error)
            {
                firstFailure ??= error;
            }
        }

        return firstFailure is null ? null : throw firstFailure;
    }

    /// <exception cref="DllNotFoundException">The file is there, but cannot be used.</exception>
    private static BlasLibrary? LoadIfPresent(string candidate)
    {
        // With an assembly given, the runtime also looks in the native folders of the application's packages.
        if (NativeLibrary.TryLoad(candidate, typeof(BlasVendor).Assembly, searchPath: null, out nint handle))
            return new BlasLibrary(handle, candidate);

        // A second try brings out the loader's reason.
        bool isPresent = Path.IsPathRooted(candidate) && File.Exists(candidate);
        return isPresent ? BlasLibrary.Load(candidate) : null;
    }

    private IEnumerable<string> Folders(string applicationFolder, Func<string, string?> variable)
    {
        // MKL.NET's and Intel's NuGet packages both install here.
        string packageFolder = Path.Combine(applicationFolder, "runtimes", Platform.RuntimeIdentifier, "native");
        string[] usual = [packageFolder, applicationFolder, SystemPath];
        return this == Mkl ? usual.Union(MklFolders.All(variable)) : usual;
    }
}
