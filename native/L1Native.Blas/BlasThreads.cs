namespace L1Native.Blas;

/// <summary>
/// Holds a library to one thread for the length of a call, since the caller's own threads share out the work. The
/// setting is put back afterwards, because the application may use the same library.
/// </summary>
internal sealed unsafe class BlasThreads
{
    /// <summary>Accelerate's <c>BLAS_THREADING_SINGLE_THREADED</c>.</summary>
    private const int AccelerateSingleThreaded = 1;

    private readonly Control control;
    private readonly delegate* unmanaged[Cdecl]<int, int> exchangeMkl;
    private readonly delegate* unmanaged[Cdecl]<int> getAccelerate;
    private readonly delegate* unmanaged[Cdecl]<int, int> setAccelerate;
    private readonly OpenBlasThreads? openBlas;

    public BlasThreads(Exports exports)
    {
        // The mixed-case name takes a value, where its lower-case twin takes a pointer.
        exchangeMkl = (delegate* unmanaged[Cdecl]<int, int>)exports["MKL_Set_Num_Threads_Local"];
        getAccelerate = (delegate* unmanaged[Cdecl]<int>)exports["BLASGetThreading"];
        setAccelerate = (delegate* unmanaged[Cdecl]<int, int>)exports["BLASSetThreading"];
        openBlas = OpenBlasThreads.Find(exports);

        if (exchangeMkl != null)
            control = Control.Mkl;
        else if (openBlas != null)
            control = Control.OpenBlas;
        else if (getAccelerate != null)
            control = Control.Accelerate;
        else
            control = Control.None;
    }

    /// <summary>Whose functions set the library's threads.</summary>
    private enum Control
    {
        None,
        Mkl,
        OpenBlas,
        Accelerate,
    }

    /// <summary>The limit lasts until it is disposed.</summary>
    public Limit LimitToOne()
    {
        int previous = 0;
        switch (control)
        {
            case Control.Mkl:
                previous = exchangeMkl(1);
                break;
            case Control.OpenBlas:
                openBlas!.Enter();
                break;
            case Control.Accelerate:
                previous = getAccelerate();
                setAccelerate(AccelerateSingleThreaded);
                break;
        }

        return new Limit(this, previous);
    }

    private void Restore(int previous)
    {
        switch (control)
        {
            case Control.Mkl:
                exchangeMkl(previous);
                break;
            case Control.OpenBlas:
                openBlas!.Leave();
                break;
            case Control.Accelerate:
                setAccelerate(previous);
                break;
        }
    }

    public readonly ref struct Limit(BlasThreads threads, int previous)
    {
        public void Dispose() => threads.Restore(previous);
    }
}
