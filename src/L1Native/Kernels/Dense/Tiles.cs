using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>The matrix product under Gram matrices and Cholesky: outer products summed in registers, one small tile at a time.</summary>
internal static class Tiles
{
    public const int Height = 8,
        Width = 24;

    /// <summary>The most outer products in a tile. Its left factor then fits the first-level cache.</summary>
    public const int Depth = 256;

    /// <summary>Columns of the right factor that fit the second-level cache together.</summary>
    public const int CachedColumns = 8 * Width;

    private interface IShape
    {
        static abstract bool Wide { get; }
    }

    public static int RoundUp(int value, int multiple) => (value + multiple - 1) / multiple * multiple;

    /// <summary>
    /// target[i, j] -= the sum over p of left[p, i] right[p, j], for <see cref="Height"/> rows. It may run up to 7 columns past
    /// <paramref name="columns"/>, and checks no bounds.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public static void Subtract(
        ref double left,
        nint leftStride,
        ref double right,
        nint rightStride,
        int depth,
        int columns,
        ref double target,
        nint stride
    )
    {
        if (Simd.Width == 8)
            Subtract<Simd512>(ref left, leftStride, ref right, rightStride, depth, columns, ref target, stride);
        else if (Simd.Width == 4)
            Subtract<Simd256>(ref left, leftStride, ref right, rightStride, depth, columns, ref target, stride);
        else if (Simd.Width == 2)
            Subtract<Simd128>(ref left, leftStride, ref right, rightStride, depth, columns, ref target, stride);
        else
            Subtract<Scalar>(ref left, leftStride, ref right, rightStride, depth, columns, ref target, stride);
    }

    [MethodImpl(Simd.Hot)]
    private static void Subtract<V>(
        ref double left,
        nint leftStride,
        ref double right,
        nint rightStride,
        int depth,
        int columns,
        ref double target,
        nint stride
    )
        where V : struct, ISimd<V>
    {
        int j = 0;
        for (; columns - j > 2 * V.Width; j += 3 * V.Width)
        {
            for (int i = 0; i < Height; i += V.Width == 8 ? 8 : 4)
            {
                Tile<V, ThreeVectors>(
                    ref Unsafe.Add(ref left, i),
                    leftStride,
                    ref Unsafe.Add(ref right, j),
                    rightStride,
                    depth,
                    ref Unsafe.Add(ref target, i * stride + j),
                    stride
                );
            }
        }

        for (; j < columns; j += V.Width)
            Tile<V, OneVector>(
                ref left,
                leftStride,
                ref Unsafe.Add(ref right, j),
                rightStride,
                depth,
                ref Unsafe.Add(ref target, j),
                stride
            );
    }

    /// <summary>Eight rows, or four where three vectors of each would not fit 16 registers.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Tile<V, TShape>(
        ref double left,
        nint leftStride,
        ref double right,
        nint rightStride,
        int depth,
        ref double target,
        nint stride
    )
        where V : struct, ISimd<V>
        where TShape : IShape
    {
        V a0 = default,
            a1 = default,
            a2 = default,
            a3 = default,
            a4 = default,
            a5 = default,
            a6 = default,
            a7 = default;
        V b0 = default,
            b1 = default,
            b2 = default,
            b3 = default,
            b4 = default,
            b5 = default,
            b6 = default,
            b7 = default;
        V c0 = default,
            c1 = default,
            c2 = default,
            c3 = default,
            c4 = default,
            c5 = default,
            c6 = default,
            c7 = default;
        for (
            ;
            depth > 0;
            depth--, left = ref Unsafe.Add(ref left, leftStride), right = ref Unsafe.Add(ref right, rightStride)
        )
        {
            V a = V.Load(ref right, 0),
                b = TShape.Wide ? V.Load(ref right, V.Width) : a,
                c = TShape.Wide ? V.Load(ref right, 2 * V.Width) : a,
                x;
            a0 = V.Fma(x = V.Of(left), a, a0);
            if (TShape.Wide)
                (b0, c0) = (V.Fma(x, b, b0), V.Fma(x, c, c0));
            a1 = V.Fma(x = V.Of(Unsafe.Add(ref left, 1)), a, a1);
            if (TShape.Wide)
                (b1, c1) = (V.Fma(x, b, b1), V.Fma(x, c, c1));
            a2 = V.Fma(x = V.Of(Unsafe.Add(ref left, 2)), a, a2);
            if (TShape.Wide)
                (b2, c2) = (V.Fma(x, b, b2), V.Fma(x, c, c2));
            a3 = V.Fma(x = V.Of(Unsafe.Add(ref left, 3)), a, a3);
            if (TShape.Wide)
                (b3, c3) = (V.Fma(x, b, b3), V.Fma(x, c, c3));
            if (TShape.Wide && V.Width < 8)
                continue;
            a4 = V.Fma(x = V.Of(Unsafe.Add(ref left, 4)), a, a4);
            if (TShape.Wide)
                (b4, c4) = (V.Fma(x, b, b4), V.Fma(x, c, c4));
            a5 = V.Fma(x = V.Of(Unsafe.Add(ref left, 5)), a, a5);
            if (TShape.Wide)
                (b5, c5) = (V.Fma(x, b, b5), V.Fma(x, c, c5));
            a6 = V.Fma(x = V.Of(Unsafe.Add(ref left, 6)), a, a6);
            if (TShape.Wide)
                (b6, c6) = (V.Fma(x, b, b6), V.Fma(x, c, c6));
            a7 = V.Fma(x = V.Of(Unsafe.Add(ref left, 7)), a, a7);
            if (TShape.Wide)
                (b7, c7) = (V.Fma(x, b, b7), V.Fma(x, c, c7));
        }

        SubtractFour(ref target, 0, stride, a0, a1, a2, a3);
        if (TShape.Wide)
            SubtractFour(ref target, V.Width, stride, b0, b1, b2, b3);
        if (TShape.Wide)
            SubtractFour(ref target, 2 * V.Width, stride, c0, c1, c2, c3);
        if (TShape.Wide && V.Width < 8)
            return;
        SubtractFour(ref target, 4 * stride, stride, a4, a5, a6, a7);
        if (TShape.Wide)
            SubtractFour(ref target, 4 * stride + V.Width, stride, b4, b5, b6, b7);
        if (TShape.Wide)
            SubtractFour(ref target, 4 * stride + 2 * V.Width, stride, c4, c5, c6, c7);
    }

    [MethodImpl(Simd.Inline)]
    private static void SubtractFour<V>(ref double target, nint at, nint stride, V s0, V s1, V s2, V s3)
        where V : struct, ISimd<V>
    {
        V.Store(V.Load(ref target, at) - s0, ref target, at);
        V.Store(V.Load(ref target, at + stride) - s1, ref target, at + stride);
        V.Store(V.Load(ref target, at + 2 * stride) - s2, ref target, at + 2 * stride);
        V.Store(V.Load(ref target, at + 3 * stride) - s3, ref target, at + 3 * stride);
    }

    private readonly struct OneVector : IShape
    {
        public static bool Wide => false;
    }

    private readonly struct ThreeVectors : IShape
    {
        public static bool Wide => true;
    }
}
