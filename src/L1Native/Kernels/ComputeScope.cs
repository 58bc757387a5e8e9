namespace L1Native.Kernels;

/// <summary>
/// The thread count, back end and stop signal of the solve running on this thread, until disposed. They are ambient so
/// that an operator's interface stays two methods, and one operator can serve differently configured solves at once.
/// </summary>
internal readonly ref struct ComputeScope
{
    [ThreadStatic]
    private static Settings current;

    [ThreadStatic]
    private static int depth;

    private readonly Settings outer;

    /// <summary>Keeps the present stop signal, and has no pool.</summary>
    public ComputeScope(int? threads, Backend? backend = null)
        : this(new Settings(threads, backend, current.Stop)) { }

    public ComputeScope(Settings settings)
    {
        outer = current;
        current = settings;
        depth++;
    }

    public static Settings Current => current;

    public static bool IsActive => depth > 0;

    public static int Threads => current.Threads ?? Environment.ProcessorCount;

    public static Backend Backend => current.Backend ?? Backend.Auto;

    public void Dispose()
    {
        current = outer;
        depth--;
        Scratch.ReleaseIfIdle();
    }

    public readonly record struct Settings(
        int? Threads,
        Backend? Backend,
        IStopSignal? Stop = null,
        BufferPool? Pool = null
    );
}
