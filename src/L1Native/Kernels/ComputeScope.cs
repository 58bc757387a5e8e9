namespace L1Native.Kernels;

/// <summary>
/// The thread count and back end of the solve running on this thread, until disposed. They are ambient so that
/// <c>ILinearOperator</c> stays two methods, and one operator can serve differently configured solves at once.
/// </summary>
internal readonly ref struct ComputeScope
{
    [ThreadStatic]
    private static Settings current;

    private readonly Settings outer;

    public ComputeScope(int? threads, Backend? backend = null)
        : this(new Settings(threads, backend)) { }

    public ComputeScope(Settings settings)
    {
        outer = current;
        current = settings;
    }

    public static Settings Current => current;

    public static int Threads => current.Threads ?? Environment.ProcessorCount;

    public static Backend Backend => current.Backend ?? Backend.Auto;

    public void Dispose() => current = outer;

    public readonly record struct Settings(int? Threads, Backend? Backend);
}
