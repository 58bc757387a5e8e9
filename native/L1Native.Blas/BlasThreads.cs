using System.Runtime.InteropServices;

namespace L1Native.Blas;

/// <summary>
/// Holds a library to one thread for the length of a call, since the caller's own threads share out the work. The setting is
/// put back afterwards, because the application may use the same library.
/// </summary>
internal sealed unsafe class BlasThreads
{
    private const int AccelerateSingleThreaded = 1;

    // OpenBLAS has one count for the whole process, and two paths can lead to the same library.
    private static readonly Dictionary<nint, SharedCount> SharedCounts = [];

    private readonly delegate* unmanaged[Cdecl]<int, int> exchangeMkl,
        setAccelerate;
    private readonly delegate* unmanaged[Cdecl]<int, void> setOpenBlas;
    private readonly delegate* unmanaged[Cdecl]<int> getAccelerate,
        getOpenBlas;
    private readonly SharedCount? shared;

    public BlasThreads(nint library)
    {
        // The mixed-case name takes a value, where its lower-case twin takes a pointer.
        exchangeMkl = (delegate* unmanaged[Cdecl]<int, int>)Export("MKL_Set_Num_Threads_Local");
        setAccelerate = (delegate* unmanaged[Cdecl]<int, int>)Export("BLASSetThreading");
        getAccelerate = (delegate* unmanaged[Cdecl]<int>)Export("BLASGetThreading");
        setOpenBlas = (delegate* unmanaged[Cdecl]<int, void>)Export("openblas_set_num_threads");
        getOpenBlas = (delegate* unmanaged[Cdecl]<int>)Export("openblas_get_num_threads");
        if (setOpenBlas != null && getOpenBlas != null)
        {
            lock (SharedCounts)
                shared = CollectionsMarshal.GetValueRefOrAddDefault(SharedCounts, (nint)setOpenBlas, out _) ??= new();
        }

        nint Export(string name) => NativeLibrary.TryGetExport(library, name, out nint address) ? address : 0;
    }

    public Limit LimitToOne() => new(this, Enter());

    private int Enter()
    {
        if (exchangeMkl != null)
            return exchangeMkl(1);
        if (shared != null)
        {
            lock (shared)
            {
                if (shared.Callers++ == 0)
                    shared.Before = getOpenBlas();
                setOpenBlas(1); // By every caller, since an OpenMP build keeps the count for each thread.
            }
        }
        else if (getAccelerate != null)
        {
            int before = getAccelerate();
            setAccelerate(AccelerateSingleThreaded);
            return before;
        }

        return 0;
    }

    private void Leave(int before)
    {
        if (exchangeMkl != null)
        {
            exchangeMkl(before);
        }
        else if (shared != null)
        {
            lock (shared)
            {
                if (--shared.Callers == 0)
                    setOpenBlas(shared.Before);
            }
        }
        else if (getAccelerate != null)
        {
            setAccelerate(before);
        }
    }

    public readonly ref struct Limit(BlasThreads threads, int before)
    {
        public void Dispose() => threads.Leave(before);
    }

    private sealed class SharedCount
    {
        public int Callers,
            Before;
    }
}
