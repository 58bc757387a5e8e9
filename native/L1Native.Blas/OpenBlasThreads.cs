namespace L1Native.Blas;

/// <summary>
/// OpenBLAS has one thread count for the whole process. So the first caller to enter saves it, and the last to leave
/// puts it back.
/// </summary>
internal sealed unsafe class OpenBlasThreads
{
    /// <summary>Keyed by a function's address, because two paths can lead to the same library.</summary>
    private static readonly Dictionary<nint, OpenBlasThreads> Known = [];

    private readonly Lock gate = new();
    private readonly delegate* unmanaged[Cdecl]<int> getCount;
    private readonly delegate* unmanaged[Cdecl]<int, void> setCount;
    private int callers;
    private int savedCount;

    private OpenBlasThreads(nint getter, nint setter)
    {
        getCount = (delegate* unmanaged[Cdecl]<int>)getter;
        setCount = (delegate* unmanaged[Cdecl]<int, void>)setter;
    }

    /// <summary>The one instance for a library, or null if that is not OpenBLAS.</summary>
    public static OpenBlasThreads? Find(Exports exports)
    {
        nint getter = exports["openblas_get_num_threads"];
        nint setter = exports["openblas_set_num_threads"];
        if (getter == 0 || setter == 0)
            return null;

        lock (Known)
        {
            Known.TryAdd(setter, new OpenBlasThreads(getter, setter));
            return Known[setter];
        }
    }

    public void Enter()
    {
        lock (gate)
        {
            if (callers == 0)
                savedCount = getCount();
            callers++;

            // Every caller sets it, since an OpenMP build keeps the count for each thread.
            setCount(1);
        }
    }

    public void Leave()
    {
        lock (gate)
        {
            callers--;
            if (callers == 0)
                setCount(savedCount);
        }
    }
}
