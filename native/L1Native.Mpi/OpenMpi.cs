using System.Runtime.InteropServices;

namespace L1Native.Mpi;

/// <summary>
/// Open MPI's C functions on the world communicator. Its handles are the addresses of exported objects, which no other MPI has.
/// No return code is read, since MPI's default handler ends the whole job at any error.
/// </summary>
internal sealed unsafe class OpenMpi
{
    private const string PathVariable = "L1NATIVE_MPI_LIBRARY";
    private const nint InPlace = 1;
    private const int ThreadSerialized = 2;

    private readonly string path =
        Environment.GetEnvironmentVariable(PathVariable) is { Length: > 0 } given ? given
        : OperatingSystem.IsMacOS() ? "libmpi.40.dylib"
        : "libmpi.so.40";

    private readonly nint library,
        world,
        doubles,
        longs,
        bytes,
        sum,
        max;
    private readonly delegate* unmanaged[Cdecl]<nint, void*, int, nint, nint, nint, int> allReduce;

    public OpenMpi()
    {
        library = Open();
        (world, sum, max) = (Export("ompi_mpi_comm_world"), Export("ompi_mpi_op_sum"), Export("ompi_mpi_op_max"));
        (doubles, longs, bytes) = (Export("ompi_mpi_double"), Export("ompi_mpi_int64_t"), Export("ompi_mpi_byte"));
        allReduce = (delegate* unmanaged[Cdecl]<nint, void*, int, nint, nint, nint, int>)Export("MPI_Allreduce");
    }

    public bool IsStarted => Flag("MPI_Initialized");

    public bool IsFinished => Flag("MPI_Finalized");

    public int Rank => AskWorld("MPI_Comm_rank");

    public int Size => AskWorld("MPI_Comm_size");

    /// <summary>Any thread may then call, one at a time.</summary>
    public void Start()
    {
        int provided;
        ((delegate* unmanaged[Cdecl]<nint, nint, int, int*, int>)Export("MPI_Init_thread"))(
            0,
            0,
            ThreadSerialized,
            &provided
        );
    }

    public void Finish() => ((delegate* unmanaged[Cdecl]<int>)Export("MPI_Finalize"))();

    public void Abort(int exitCode) =>
        ((delegate* unmanaged[Cdecl]<nint, int, int>)Export("MPI_Abort"))(world, exitCode);

    public void Sum(Span<double> values)
    {
        fixed (double* first = values)
            allReduce(InPlace, first, values.Length, doubles, sum, world);
    }

    public void Max(Span<long> values)
    {
        fixed (long* first = values)
            allReduce(InPlace, first, values.Length, longs, max, world);
    }

    /// <summary>Overwrites the message with that of rank <paramref name="root"/>.</summary>
    public void Broadcast(Span<byte> message, int root)
    {
        var broadcast = (delegate* unmanaged[Cdecl]<void*, int, nint, int, nint, int>)Export("MPI_Bcast");
        fixed (byte* first = message)
            broadcast(first, message.Length, bytes, root, world);
    }

    /// <summary>Open MPI's plug-ins need its symbols to be global, which <see cref="NativeLibrary.Load(string)"/> cannot ask for.</summary>
    private nint Open()
    {
        if (OperatingSystem.IsWindows())
            throw new DllNotFoundException("MPI jobs need Open MPI, which does not run on Windows: use WSL.");
        const int BindNow = 2;
        int global = OperatingSystem.IsMacOS() ? 0x8 : 0x100;
        var open = (delegate* unmanaged[Cdecl]<byte*, int, nint>)
            NativeLibrary.GetExport(NativeLibrary.GetMainProgramHandle(), "dlopen");
        fixed (byte* name = System.Text.Encoding.UTF8.GetBytes(path + '\0'))
        {
            return open(name, BindNow | global) is not 0 and var handle
                ? handle
                : throw Unusable("could not be loaded");
        }
    }

    private nint Export(string name) =>
        NativeLibrary.TryGetExport(library, name, out nint address)
            ? address
            : throw Unusable($"is not Open MPI, since it lacks {name}");

    private DllNotFoundException Unusable(string cause) =>
        new(
            $"The MPI library '{path}' {cause}. Install Open MPI (Debian and Ubuntu: apt install openmpi-bin), or set {PathVariable} to its libmpi."
        );

    private bool Flag(string function)
    {
        int flag;
        ((delegate* unmanaged[Cdecl]<int*, int>)Export(function))(&flag);
        return flag != 0;
    }

    private int AskWorld(string function)
    {
        int answer;
        ((delegate* unmanaged[Cdecl]<nint, int*, int>)Export(function))(world, &answer);
        return answer;
    }
}
