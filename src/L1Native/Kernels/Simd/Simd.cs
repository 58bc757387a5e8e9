using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace L1Native.Kernels;

/// <summary>A kernel that manages its own loops.</summary>
internal interface IKernel
{
    void Run<V>()
        where V : struct, ISimd<V>;
}

/// <summary>
/// The body of an element-wise loop. It may store, and it returns its term of the loop's sum or maximum.
/// </summary>
internal interface ILoop
{
    V At<V>(nint i)
        where V : struct, ISimd<V>;
}

/// <summary>Runs kernels on the widest vectors that the machine has.</summary>
internal static class Simd
{
    /// <summary>
    /// Becomes part of its caller. A stage of a <see cref="Hot"/> method needs this, or it may run unoptimised.
    /// </summary>
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>Compiles for this processor at the first call: a millisecond solve ends before tiering would.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    // Doubles in a vector of so many bits.
    public const int Width128 = 2;
    public const int Width256 = 4;
    public const int Width512 = 8;

    /// <summary>Arrays padded to a multiple of this hold whole vectors on any machine.</summary>
    public const int MaxWidth = Width512;

    /// <summary>
    /// Doubles in this machine's vector. The JIT treats it as a constant, and drops the other widths' branches.
    /// </summary>
    public static readonly int Width =
        Vector512.IsHardwareAccelerated ? Width512
        : Vector256.IsHardwareAccelerated ? Width256
        : Vector128.IsHardwareAccelerated ? Width128
        : 1;

    /// <summary>
    /// Runs a kernel on vectors, or on scalars where its <paramref name="length"/> would not fill one.
    /// </summary>
    [MethodImpl(Inline)]
    public static void Run<TKernel>(ref TKernel kernel, int length = int.MaxValue)
        where TKernel : IKernel, allows ref struct
    {
        if (Width == Width512 && length >= Width512)
            kernel.Run<Simd512>();
        else if (Width == Width256 && length >= Width256)
            kernel.Run<Simd256>();
        else if (Width == Width128 && length >= Width128)
            kernel.Run<Simd128>();
        else
            kernel.Run<Scalar>();
    }

    /// <summary>Runs a loop body over <paramref name="length"/> elements and adds up what it returns.</summary>
    [MethodImpl(Inline)]
    public static double Sum<TLoop>(TLoop loop, int length)
        where TLoop : ILoop, allows ref struct =>
        Width == Width512 ? Sum<TLoop, Simd512>(loop, length)
        : Width == Width256 ? Sum<TLoop, Simd256>(loop, length)
        : Width == Width128 ? Sum<TLoop, Simd128>(loop, length)
        : Sum<TLoop, Scalar>(loop, length);

    /// <summary>The largest value that a loop body returns, or 0 if none is positive.</summary>
    [MethodImpl(Inline)]
    public static double Max<TLoop>(TLoop loop, int length)
        where TLoop : ILoop, allows ref struct =>
        Width == Width512 ? Max<TLoop, Simd512>(loop, length)
        : Width == Width256 ? Max<TLoop, Simd256>(loop, length)
        : Width == Width128 ? Max<TLoop, Simd128>(loop, length)
        : Max<TLoop, Scalar>(loop, length);

    /// <summary>
    /// The start of a span, after checking that it holds the <paramref name="length"/> that a loop will touch.
    /// </summary>
    [MethodImpl(Inline)]
    public static ref T Start<T>(ReadOnlySpan<T> span, int length) => ref MemoryMarshal.GetReference(span[..length]);

    [MethodImpl(Hot)]
    private static double Sum<TLoop, V>(TLoop body, nint length)
        where TLoop : ILoop, allows ref struct
        where V : struct, ISimd<V>
    {
        TLoop loop = body; // A local copy lets the JIT keep the fields in registers.
        V sums = default;
        nint i = 0;
        for (; i <= length - V.Width; i += V.Width)
            sums += loop.At<V>(i);

        double sum = V.Sum(sums);
        for (; i < length; i++)
            sum += loop.At<Scalar>(i).Raw;
        return sum;
    }

    [MethodImpl(Hot)]
    private static double Max<TLoop, V>(TLoop body, nint length)
        where TLoop : ILoop, allows ref struct
        where V : struct, ISimd<V>
    {
        TLoop loop = body;
        V maxima = default;
        nint i = 0;
        for (; i <= length - V.Width; i += V.Width)
            maxima = V.Max(maxima, loop.At<V>(i));

        double largest = 0;
        for (int lane = 0; lane < V.Width; lane++)
            largest = Math.Max(largest, V.Lane(maxima, lane));
        for (; i < length; i++)
            largest = Math.Max(largest, loop.At<Scalar>(i).Raw);
        return largest;
    }
}
