using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>
/// The matrix product under Gram matrices and Cholesky: outer products summed in registers, one small tile at a time.
/// </summary>
internal static class Tiles
{
    /// <summary>Rows in a tile. <see cref="Tile"/> is unrolled by hand for this number.</summary>
    public const int Height = 8;

    /// <summary>Columns in a tile of the widest vectors, and so in a strip of the right factor.</summary>
    public const int Width = WideVectors * Simd.MaxWidth;

    /// <summary>The most outer products in a tile. Its left factor then fits the first-level cache.</summary>
    public const int Depth = 256;

    /// <summary>Columns of the right factor that fit the second-level cache together.</summary>
    public const int CachedColumns = 8 * Width;

    /// <summary>The least share of multiply-adds that repays handing it to another thread.</summary>
    public const double ProductsPerThread = 1e6;

    /// <summary>Vectors across a wide tile. Its 24 sums and their operands fit the 32 registers of AVX-512.</summary>
    private const int WideVectors = 3;

    /// <summary>Rows in a wide tile of narrower vectors, which may have only 16 registers.</summary>
    private const int HalfHeight = Height / 2;

    /// <summary>A tile's width, as a type so that the JIT drops the branches on it.</summary>
    private interface IShape
    {
        static abstract bool Wide { get; }
    }

    public static int RoundUp(int value, int multiple) => (value + multiple - 1) / multiple * multiple;

    /// <summary>
    /// target[i, j] -= the sum over p of left[p, i] right[p, j], for <see cref="Height"/> rows. It may run up to 7
    /// columns past <paramref name="columns"/>, and checks no bounds.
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
        if (Simd.Width == Simd.Width512)
            Subtract<Simd512>(ref left, leftStride, ref right, rightStride, depth, columns, ref target, stride);
        else if (Simd.Width == Simd.Width256)
            Subtract<Simd256>(ref left, leftStride, ref right, rightStride, depth, columns, ref target, stride);
        else if (Simd.Width == Simd.Width128)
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
        // Wide tiles while the columns reach into their last vector, and then narrow ones.
        int j = 0;
        for (; columns - j > (WideVectors - 1) * V.Width; j += WideVectors * V.Width)
        {
            for (int i = 0; i < Height; i += V.Width == Simd.Width512 ? Height : HalfHeight)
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
        {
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
    }

    /// <summary>
    /// One tile: eight rows, or four where three vectors of each would not fit 16 registers. The sums of its first
    /// vector of columns are a0 to a7, row by row, and those of a wide tile's other two are b0 to b7 and c0 to c7. This
    /// is one long method so that they stay in registers.
    /// </summary>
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
        // csharpier-ignore-start
        V a0 = default, a1 = default, a2 = default, a3 = default;
        V a4 = default, a5 = default, a6 = default, a7 = default;
        V b0 = default, b1 = default, b2 = default, b3 = default;
        V b4 = default, b5 = default, b6 = default, b7 = default;
        V c0 = default, c1 = default, c2 = default, c3 = default;
        V c4 = default, c5 = default, c6 = default, c7 = default;
        // csharpier-ignore-end

        for (; depth > 0; depth--)
        {
            V a = V.Load(ref right, 0);
            V b = TShape.Wide ? V.Load(ref right, V.Width) : a;
            V c = TShape.Wide ? V.Load(ref right, 2 * V.Width) : a;

            V x = V.Of(left);
            a0 = V.Fma(x, a, a0);
            if (TShape.Wide)
            {
                b0 = V.Fma(x, b, b0);
                c0 = V.Fma(x, c, c0);
            }

            x = V.Of(Unsafe.Add(ref left, 1));
            a1 = V.Fma(x, a, a1);
            if (TShape.Wide)
            {
                b1 = V.Fma(x, b, b1);
                c1 = V.Fma(x, c, c1);
            }

            x = V.Of(Unsafe.Add(ref left, 2));
            a2 = V.Fma(x, a, a2);
            if (TShape.Wide)
            {
                b2 = V.Fma(x, b, b2);
                c2 = V.Fma(x, c, c2);
            }

            x = V.Of(Unsafe.Add(ref left, 3));
            a3 = V.Fma(x, a, a3);
            if (TShape.Wide)
            {
                b3 = V.Fma(x, b, b3);
                c3 = V.Fma(x, c, c3);
            }

            if (!TShape.Wide || V.Width == Simd.Width512)
            {
                x = V.Of(Unsafe.Add(ref left, 4));
                a4 = V.Fma(x, a, a4);
                if (TShape.Wide)
                {
                    b4 = V.Fma(x, b, b4);
                    c4 = V.Fma(x, c, c4);
                }

                x = V.Of(Unsafe.Add(ref left, 5));
                a5 = V.Fma(x, a, a5);
                if (TShape.Wide)
                {
                    b5 = V.Fma(x, b, b5);
                    c5 = V.Fma(x, c, c5);
                }

                x = V.Of(Unsafe.Add(ref left, 6));
                a6 = V.Fma(x, a, a6);
                if (TShape.Wide)
                {
                    b6 = V.Fma(x, b, b6);
                    c6 = V.Fma(x, c, c6);
                }

                x = V.Of(Unsafe.Add(ref left, 7));
                a7 = V.Fma(x, a, a7);
                if (TShape.Wide)
                {
                    b7 = V.Fma(x, b, b7);
                    c7 = V.Fma(x, c, c7);
                }
            }

            left = ref Unsafe.Add(ref left, leftStride);
            right = ref Unsafe.Add(ref right, rightStride);
        }

        SubtractFour(ref target, 0, stride, a0, a1, a2, a3);
        if (TShape.Wide)
        {
            SubtractFour(ref target, V.Width, stride, b0, b1, b2, b3);
            SubtractFour(ref target, 2 * V.Width, stride, c0, c1, c2, c3);
        }

        if (TShape.Wide && V.Width < Simd.Width512)
            return;

        SubtractFour(ref target, HalfHeight * stride, stride, a4, a5, a6, a7);
        if (TShape.Wide)
        {
            SubtractFour(ref target, HalfHeight * stride + V.Width, stride, b4, b5, b6, b7);
            SubtractFour(ref target, HalfHeight * stride + 2 * V.Width, stride, c4, c5, c6, c7);
        }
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
