using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>
/// Hands one fold's large arrays on to the next. Left to the collector, dropped solvers would pile up to several times
/// what is alive. Outside a <see cref="ComputeScope"/> that has a pool, the static methods simply allocate.
/// </summary>
/// <remarks>Only what dies with a solver may come from here.</remarks>
internal sealed class BufferPool
{
    /// <summary>The collector deals well with smaller arrays.</summary>
    private const int LeastBytes = 1 << 14;

    private readonly Lock turn = new();
    private List<Loan> free = [];
    private List<Loan> lent = [];

    /// <summary>Exactly so many zeros.</summary>
    public static T[] Zeros<T>(int length)
        where T : unmanaged
    {
        if (Take<T>(length, longest: length, isPinned: false) is not T[] reused)
            return Lend(new T[length], isPinned: false);

        Array.Clear(reused);
        return reused;
    }

    /// <summary>A pinned array with arbitrary contents, which may be up to twice as long as was asked.</summary>
    public static T[] AtLeast<T>(int length)
        where T : unmanaged =>
        Take<T>(length, longest: 2L * length, isPinned: true)
        ?? Lend(GC.AllocateUninitializedArray<T>(length, pinned: true), isPinned: true);

    /// <summary>Like <see cref="AtLeast"/>, but with so many zeros first.</summary>
    public static T[] ZerosAtLeast<T>(int length)
        where T : unmanaged
    {
        if (Take<T>(length, longest: 2L * length, isPinned: true) is not T[] reused)
            return Lend(GC.AllocateArray<T>(length, pinned: true), isPinned: true);

        Array.Clear(reused, 0, length);
        return reused;
    }

    /// <summary>Takes back all that was lent, and lets go of whatever nobody wanted since the last time.</summary>
    public void Reclaim() => (free, lent) = (lent, []);

    private static BufferPool? For<T>(int length) =>
        (long)length * Unsafe.SizeOf<T>() >= LeastBytes ? ComputeScope.Current.Pool : null;

    private static T[]? Take<T>(int shortest, long longest, bool isPinned)
    {
        if (For<T>(shortest) is not BufferPool pool)
            return null;

        bool Fits(Loan loan) =>
            loan.Array.GetType() == typeof(T[])
            && loan.IsPinned == isPinned
            && loan.Array.Length >= shortest
            && loan.Array.Length <= longest;

        lock (pool.turn)
        {
            if (pool.free.Where(Fits).MinBy(loan => loan.Array.Length) is not Loan best)
                return null;

            pool.free.Remove(best);
            pool.lent.Add(best);
            return (T[])best.Array;
        }
    }

    private static T[] Lend<T>(T[] array, bool isPinned)
    {
        if (For<T>(array.Length) is BufferPool pool)
        {
            lock (pool.turn)
                pool.lent.Add(new Loan(array, isPinned));
        }
        return array;
    }

    private sealed record Loan(Array Array, bool IsPinned);
}
