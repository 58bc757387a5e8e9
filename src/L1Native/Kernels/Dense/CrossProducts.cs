using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>The inner products of two sets of packed columns: the core of a dense Gram matrix.</summary>
internal static class CrossProducts
{
    /// <summary>The most rows in a packed column.</summary>
    public const int BlockRows = 512;

    /// <summary>The distance between packed columns. The extra cache line keeps them out of each other's cache sets.</summary>
    public const int Pitch = BlockRows + 8;

    public const int LeftMultiple = 4, RightMultiple = 6;

    /// <summary>
    /// result[i * stride + j] += left column i . right column j. The counts are multiples of <see cref="LeftMultiple"/> and
    /// <see cref="RightMultiple"/>, and the columns are padded with zeros to a <paramref name="length"/> that is a multiple of 8.
    /// </summary>
    public static void Add(ReadOnlySpan<double> left, int leftCount, ReadOnlySpan<double> right, int rightCount, int length, Span<double> result, int stride)
    {
        var kernel = new Kernel(left[..(leftCount * Pitch)], right[..(rightCount * Pitch)], length, result, stride);
        Simd.Run(ref kernel);
    }

    /// <summary>The same on the current native library.</summary>
    public static unsafe void AddNative(ReadOnlySpan<double> left, int leftCount, ReadOnlySpan<double> right, int rightCount, int length, Span<double> result, int stride)
    {
        fixed (double* a = right[..(rightCount * Pitch)], b = left[..(leftCount * Pitch)], c = result[..((leftCount - 1) * stride + rightCount)])
        {
            Backend.Library.AddCrossProducts(rightCount, leftCount, length, a, Pitch, b, Pitch, c, stride);
        }
    }

    /// <summary>Four left columns against six right ones where there are 32 registers, else against three.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Tile<V>(ref double left, ref double right, nint length, ref double target, nint stride) where V : struct, ISimd<V>
    {
        V s00 = default, s10 = default, s20 = default, s30 = default;
        V s01 = default, s11 = default, s21 = default, s31 = default;
        V s02 = default, s12 = default, s22 = default, s32 = default;
        V s03 = default, s13 = default, s23 = default, s33 = default;
        V s04 = default, s14 = default, s24 = default, s34 = default;
        V s05 = default, s15 = default, s25 = default, s35 = default;
        for (nint i = 0; i < length; i += V.Width)
        {
            V a0 = V.Load(ref left, i), a1 = V.Load(ref left, i + Pitch), a2 = V.Load(ref left, i + 2 * Pitch), a3 = V.Load(ref left, i + 3 * Pitch), b;
            b = V.Load(ref right, i + 0 * Pitch);
            (s00, s10, s20, s30) = (V.Fma(a0, b, s00), V.Fma(a1, b, s10), V.Fma(a2, b, s20), V.Fma(a3, b, s30));
            b = V.Load(ref right, i + 1 * Pitch);
            (s01, s11, s21, s31) = (V.Fma(a0, b, s01), V.Fma(a1, b, s11), V.Fma(a2, b, s21), V.Fma(a3, b, s31));
            b = V.Load(ref right, i + 2 * Pitch);
            (s02, s12, s22, s32) = (V.Fma(a0, b, s02), V.Fma(a1, b, s12), V.Fma(a2, b, s22), V.Fma(a3, b, s32));
            if (V.Width < 8) continue;
            b = V.Load(ref right, i + 3 * Pitch);
            (s03, s13, s23, s33) = (V.Fma(a0, b, s03), V.Fma(a1, b, s13), V.Fma(a2, b, s23), V.Fma(a3, b, s33));
            b = V.Load(ref right, i + 4 * Pitch);
            (s04, s14, s24, s34) = (V.Fma(a0, b, s04), V.Fma(a1, b, s14), V.Fma(a2, b, s24), V.Fma(a3, b, s34));
            b = V.Load(ref right, i + 5 * Pitch);
            (s05, s15, s25, s35) = (V.Fma(a0, b, s05), V.Fma(a1, b, s15), V.Fma(a2, b, s25), V.Fma(a3, b, s35));
        }

        AddColumn(ref Unsafe.Add(ref target, 0), stride, s00, s10, s20, s30);
        AddColumn(ref Unsafe.Add(ref target, 1), stride, s01, s11, s21, s31);
        AddColumn(ref Unsafe.Add(ref target, 2), stride, s02, s12, s22, s32);
        if (V.Width < 8) return;
        AddColumn(ref Unsafe.Add(ref target, 3), stride, s03, s13, s23, s33);
        AddColumn(ref Unsafe.Add(ref target, 4), stride, s04, s14, s24, s34);
        AddColumn(ref Unsafe.Add(ref target, 5), stride, s05, s15, s25, s35);
    }

    [MethodImpl(Simd.Inline)]
    private static void AddColumn<V>(ref double target, nint stride, V s0, V s1, V s2, V s3) where V : struct, ISimd<V>
    {
        target += V.Sum(s0);
        Unsafe.Add(ref target, stride) += V.Sum(s1);
        Unsafe.Add(ref target, 2 * stride) += V.Sum(s2);
        Unsafe.Add(ref target, 3 * stride) += V.Sum(s3);
    }

    private readonly ref struct Kernel(ReadOnlySpan<double> left, ReadOnlySpan<double> right, int length, Span<double> result, int stride) : IKernel
    {
        private readonly ReadOnlySpan<double> left = left, right = right;
        private readonly Span<double> result = result;

        [MethodImpl(Simd.Hot)]
        public void Run<V>() where V : struct, ISimd<V>
        {
            int tile = V.Width < 8 ? 3 : 6;
            for (int i = 0; i * Pitch < left.Length; i += LeftMultiple)
            {
                for (int j = 0; j * Pitch < right.Length; j += tile)
                {
                    Tile<V>(ref Simd.Start(left[(i * Pitch)..], 4 * Pitch), ref Simd.Start(right[(j * Pitch)..], tile * Pitch), length,
                        ref Simd.Start<double>(result[(i * stride + j)..], 3 * stride + tile), stride);
                }
            }
        }
    }
}
