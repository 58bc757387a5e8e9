using System.Runtime.InteropServices;
using System.Text;

namespace L1Native.Mpi;

/// <summary>
/// Open MPI's C functions on the world communicator. Its handles are the addresses of exported objects, which no other
/// MPI has. No return code is read, since MPI's default handler ends the whole job at any error.
/// </summary>
internal sealed unsafe class OpenMpi
{
    public const string PathVariable = "L1NATIVE_MPI_LIBRARY";

    /// <summary><c>MPI_IN_PLACE</c>: the result of a reduction overwrites its input.</summary>
    private const nint InPlace = 1;

    /// <summary><c>MPI_THREAD_SERIALIZED</c>: any thread may call, one at a time.</summary>
    private const int ThreadSerialized = 2;

    /// <summary>The loader's <c>RTLD_NOW</c>.</summary>
    private const int BindNow = 0x2;

    /// <summary>The loader's <c>RTLD_GLOBAL</c> on Linux.</summary>
    private const int GlobalOnLinux = 0x100;

    /// <summary>The loader's <c>RTLD_GLOBAL</c> on macOS.</summary>
    private const int GlobalOnMacOS = 0x8;

    private readonly string path;
    private readonly nint library;
    private readonly nint world;
    private readonly nint sumOperation;
    private readonly nint maxOperation;
    private readonly nint doubleType;
    private readonly nint longType;
    private readonly nint byteType;
    private readonly delegate* unmanaged[Cdecl]<nint, void*, int, nint, nint, nint, int> allReduce;

    public OpenMpi()
    {
        path = LibraryPath();
        library = Open();
        world = Export("ompi_mpi_comm_world");
        sumOperation = Export("ompi_mpi_op_sum");
        maxOperation = Export("ompi_mpi_op_max");
        doubleType = Export("ompi_mpi_double");
        longType = Export("ompi_mpi_int64_t");
        byteType = Export("ompi_mpi_byte");
        allReduce = (delegate* unmanaged[Cdecl]<nint, void*, int, nint, nint, nint, int>)Export("MPI_Allreduce");
    }

    public string Path => path;

    public bool IsStarted => AskFlag("MPI_Initialized");

    public bool IsFinished => AskFlag("MPI_Finalized");

    public int Rank => AskWorld("MPI_Comm_rank");

    public int Size => AskWorld("MPI_Comm_size");

    public void Start()
    {
        var initThread = (delegate* unmanaged[Cdecl]<int*, byte***, int, int*, int>)Export("MPI_Init_thread");
        int providedLevel;
        initThread(null, null, ThreadSerialized, &providedLevel);
    }

    public void Finish()
    {
        var finalize = (delegate* unmanaged[Cdecl]<int>)Export("MPI_Finalize");
        finalize();
    }

    public void Abort(int exitCode)
    {
        var abort = (delegate* unmanaged[Cdecl]<nint, int, int>)Export("MPI_Abort");
        abort(world, exitCode);
    }

    public void Sum(Span<double> values)
    {
        fixed (double* first = values)
            allReduce(InPlace, first, values.Length, doubleType, sumOperation, world);
    }

    public void Max(Span<long> values)
    {
        fixed (long* first = values)
            allReduce(InPlace, first, values.Length, longType, maxOperation, world);
    }

    /// <summary>Overwrites the message with that of rank <paramref name="root"/>.</summary>
    public void Broadcast(Span<byte> message, int root)
    {
        var broadcast = (delegate* unmanaged[Cdecl]<void*, int, nint, int, nint, int>)Export("MPI_Bcast");
        fixed (byte* first = message)
            broadcast(first, message.Length, byteType, root, world);
    }

    private static string LibraryPath()
    {
        string? given = Environment.GetEnvironmentVariable(PathVariable);
        if (!string.IsNullOrEmpty(given))
            return given;

        // Versions 4 and 5 share this name, but neither can join the other's launcher.
        string name = OperatingSystem.IsMacOS() ? "libmpi.40.dylib" : "libmpi.so.40";
        return Launcher.FindLibrary(name) ?? name;
    }

    /// <summary>
    /// Open MPI's plug-ins need its symbols to be global, which <see cref="NativeLibrary.Load(string)"/> cannot ask
    /// for.
    /// </summary>
    private nint Open()
    {
        if (OperatingSystem.IsWindows())
            throw new DllNotFoundException("MPI jobs need Open MPI, which does not run on Windows: use WSL.");

        nint program = NativeLibrary.GetMainProgramHandle();
        var dlopen = (delegate* unmanaged[Cdecl]<byte*, int, nint>)NativeLibrary.GetExport(program, "dlopen");
        int flags = BindNow | (OperatingSystem.IsMacOS() ? GlobalOnMacOS : GlobalOnLinux);
        fixed (byte* name = Encoding.UTF8.GetBytes(path + '\0'))
        {
            nint handle = dlopen(name, flags);
            return handle != 0 ? handle : throw Unusable("could not be loaded");
        }
    }

    private nint Export(string name) =>
        NativeLibrary.TryGetExport(library, name, out nint address)
            ? address
            : throw Unusable($"is not Open MPI, since it lacks {name}");

    private DllNotFoundException Unusable(string cause) =>
        new(
            $"The MPI library '{path}' {cause}. Install Open MPI (Debian and Ubuntu: apt install openmpi-bin), "
                + $"or set {PathVariable} to its libmpi."
        );

    private bool AskFlag(string function)
    {
        var ask = (delegate* unmanaged[Cdecl]<int*, int>)Export(function);
        int flag;
        ask(&flag);
        return flag != 0;
    }

    private int AskWorld(string function)
    {
        var ask = (delegate* unmanaged[Cdecl]<nint, int*, int>)Export(function);
        int answer;
        ask(world, &answer);
        return answer;
    }
}
