using System.Runtime.CompilerServices;
using L1Native.Blas;

namespace L1Native;

/// <summary>Where products, Gram matrices, Cholesky factorisations and transforms run.</summary>
public sealed class Backend
{
    private const int BitsPerDouble = 64;

    private readonly BlasLibrary? library;

    private Backend(string name, string description)
    {
        Name = name;
        Description = description;
    }

    private Backend(BlasLibrary library)
        : this(library.Vendor?.Name ?? "blas", $"{library.Version} ({library.Path})")
    {
        this.library = library;
    }

    /// <summary>
    /// Picks for each operation by its size and the processor. It loads a native library only when an operation would
    /// use it.
    /// </summary>
    public static Backend Auto { get; } = new("auto", AutoRule.Summary);

    /// <summary>The library's own vector kernels, which need nothing installed.</summary>
    public static Backend Managed { get; } = new("managed", "L1Native's own vector kernels");

    /// <summary>
    /// The width of the vectors that the library's own kernels use here: 512, 256 or 128, or 64 where there are none.
    /// </summary>
    public static int VectorBits => BitsPerDouble * Simd.Width;

    /// <summary>One of auto, managed, mkl, openblas and accelerate, or blas for another vendor's library.</summary>
    public string Name { get; }

    /// <summary>One line for people to read, with a native library's version and file.</summary>
    public string Description { get; }

    /// <summary>
    /// What <see cref="Auto"/> runs on in place of its rule, so that a whole test suite can be moved to one library.
    /// </summary>
    internal static Backend? StandInForAuto { get; set; }

    /// <summary>
    /// Finds a back end by name (auto, managed, mkl, openblas or accelerate), or loads the BLAS library at a path.
    /// </summary>
    /// <exception cref="DllNotFoundException">The library is missing, or is not a BLAS with LAPACK.</exception>
    public static Backend Load(string nameOrPath)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(nameOrPath);
        if (nameOrPath.Equals(Auto.Name, StringComparison.OrdinalIgnoreCase))
            return Auto;
        if (nameOrPath.Equals(Managed.Name, StringComparison.OrdinalIgnoreCase))
            return Managed;
        return LoadNative(nameOrPath);
    }

    /// <summary>
    /// <see cref="Managed"/>, and then the installed native libraries. This loads them.
    /// </summary>
    public static IReadOnlyList<Backend> Available()
    {
        IEnumerable<BlasLibrary> installed = BlasVendor.All.Select(vendor => vendor.Installed).OfType<BlasLibrary>();
        return [Managed, .. installed.Select(library => new Backend(library))];
    }

    /// <summary>
    /// For each native library, sentences that say where it was looked for, what was passed over and what was found.
    /// This loads them.
    /// </summary>
    public static IReadOnlyList<string> DescribeSearch() => [.. BlasVendor.All.Select(vendor => vendor.Report)];

    /// <summary>The back end's <see cref="Name"/>.</summary>
    public override string ToString() => Name;

    /// <summary>
    /// Whether the current solve runs an operation of so many multiply-adds on <see cref="Library"/>.
    /// </summary>
    internal static bool IsNative(NativeOperation operation, double work)
    {
        if (Current != Auto)
            return Current != Managed && Current.Offers(operation);
        return AutoRule.WantsNative(operation, work, VectorBits, ComputeScope.Threads) && AutoHasLibrary();
    }

    /// <summary>The current solve's native library, once <see cref="IsNative"/> has said that there is one.</summary>
    internal static BlasLibrary Library => Current.library ?? AutoRule.Library!;

    private static Backend Current => ComputeScope.Backend == Auto ? StandInForAuto ?? Auto : ComputeScope.Backend;

    // These and LoadNative stay out of line, so that compiling their callers does not touch the bindings.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static bool AutoHasLibrary() => AutoRule.Library is not null;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool Offers(NativeOperation operation) =>
        operation switch
        {
            NativeOperation.SparseProduct => library!.HasSparse,
            NativeOperation.Transform => library!.HasFourier,
            _ => true,
        };

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Backend LoadNative(string nameOrPath)
    {
        BlasVendor? vendor = BlasVendor.All.FirstOrDefault(vendor =>
            vendor.Name.Equals(nameOrPath, StringComparison.OrdinalIgnoreCase)
        );
        if (vendor is not null)
            return new(vendor.Require());

        if (File.Exists(nameOrPath))
            return new(BlasLibrary.Load(Path.GetFullPath(nameOrPath)));

        // A name like a file's is left to the system's search for libraries.
        if (nameOrPath.AsSpan().ContainsAny(@"./\"))
            return new(BlasLibrary.Load(nameOrPath));

        throw new DllNotFoundException(
            $"'{nameOrPath}' is no BLAS back end: "
                + "give auto, managed, mkl, openblas, accelerate or a library's path."
        );
    }
}
