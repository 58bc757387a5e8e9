using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace L1Native.Kernels;

/// <summary>Arithmetic on one sparse line, four entries at a time.</summary>
internal static class SparseLines
{
    private const int Unroll = 4;

    /// <summary>
    /// Three of these in a row weigh the last entries: 1 for one of the line's own, and 0 for a repeat.
    /// </summary>
    private static ReadOnlySpan<double> TailWeights
    {
        [MethodImpl(Simd.Inline)]
        get => [1, 1, 1, 0, 0, 0];
    }

    /// <summary>
    /// (line - shift) . vector. The last four entries may repeat the final one, which saves a second loop and its
    /// mispredicted end.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public static double Dot(SparseLine line, double shift, ref double vector)
    {
        ref int index = ref MemoryMarshal.GetReference(line.Indices);
        ref double value = ref MemoryMarshal.GetReference(line.Values);
        nint last = line.Indices.Length - 1;
        nint k = 0;
        if (last < 0)
            return 0;

        // csharpier-ignore-start
        double s0 = 0, s1 = 0, s2 = 0, s3 = 0;
        // csharpier-ignore-end
        for (; k + 3 < last; k += Unroll)
        {
            s0 += Term(k, ref index, ref value, shift, ref vector);
            s1 += Term(k + 1, ref index, ref value, shift, ref vector);
            s2 += Term(k + 2, ref index, ref value, shift, ref vector);
            s3 += Term(k + 3, ref index, ref value, shift, ref vector);
        }

        nint repeats = k + 3 - last;
        ref double counted = ref Unsafe.Add(ref MemoryMarshal.GetReference(TailWeights), repeats);
        s0 += Term(k, ref index, ref value, shift, ref vector);
        s1 += counted * Term(AtMost(k + 1, last), ref index, ref value, shift, ref vector);
        s2 += Unsafe.Add(ref counted, 1) * Term(AtMost(k + 2, last), ref index, ref value, shift, ref vector);
        s3 += Unsafe.Add(ref counted, 2) * Term(last, ref index, ref value, shift, ref vector);
        return s0 + s1 + (s2 + s3);
    }

    [MethodImpl(Simd.Inline)]
    private static double Term(nint k, ref int index, ref double value, double shift, ref double vector) =>
        (Unsafe.Add(ref value, k) - shift) * Unsafe.Add(ref vector, Unsafe.Add(ref index, k));

    /// <summary>vector += factor * line. Here too the last four entries may repeat the final one.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Add(SparseLine line, double factor, ref double vector)
    {
        ref int index = ref MemoryMarshal.GetReference(line.Indices);
        ref double value = ref MemoryMarshal.GetReference(line.Values);
        nint last = line.Indices.Length - 1;
        nint k = 0;
        var factors = Vector128.Create(factor);
        for (; k + 3 < last; k += Unroll)
        {
            AddTwo(k, ref index, ref value, factors, ref vector);
            AddTwo(k + 2, ref index, ref value, factors, ref vector);
        }

        if (last >= 0)
            AddFour(k, AtMost(k + 1, last), AtMost(k + 2, last), last, ref index, ref value, factor, ref vector);
    }

    /// <summary>Loads are what limits this, so two indices come in one, as do two values.</summary>
    [MethodImpl(Simd.Inline)]
    private static void AddTwo(nint k, ref int index, ref double value, Vector128<double> factors, ref double vector)
    {
        ulong both = Unsafe.ReadUnaligned<ulong>(ref Unsafe.As<int, byte>(ref Unsafe.Add(ref index, k)));
        nuint first = (uint)(BitConverter.IsLittleEndian ? both : both >> 32);
        nuint second = (uint)(BitConverter.IsLittleEndian ? both >> 32 : both);

        Vector128<double> sums = Vector128.MultiplyAddEstimate(
            Vector128.LoadUnsafe(ref value, (nuint)k),
            factors,
            Vector128.Create(Unsafe.Add(ref vector, first), Unsafe.Add(ref vector, second))
        );
        Unsafe.Add(ref vector, first) = sums.ToScalar();
        Unsafe.Add(ref vector, second) = sums.GetElement(1);
    }

    /// <summary>
    /// All four elements are loaded before any is stored, so an entry that is given twice is added once.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    private static void AddFour(
        nint k0,
        nint k1,
        nint k2,
        nint k3,
        ref int index,
        ref double value,
        double factor,
        ref double vector
    )
    {
        nint i0 = Unsafe.Add(ref index, k0);
        nint i1 = Unsafe.Add(ref index, k1);
        nint i2 = Unsafe.Add(ref index, k2);
        nint i3 = Unsafe.Add(ref index, k3);

        double y0 = double.MultiplyAddEstimate(Unsafe.Add(ref value, k0), factor, Unsafe.Add(ref vector, i0));
        double y1 = double.MultiplyAddEstimate(Unsafe.Add(ref value, k1), factor, Unsafe.Add(ref vector, i1));
        double y2 = double.MultiplyAddEstimate(Unsafe.Add(ref value, k2), factor, Unsafe.Add(ref vector, i2));
        double y3 = double.MultiplyAddEstimate(Unsafe.Add(ref value, k3), factor, Unsafe.Add(ref vector, i3));

        Unsafe.Add(ref vector, i0) = y0;
        Unsafe.Add(ref vector, i1) = y1;
        Unsafe.Add(ref vector, i2) = y2;
        Unsafe.Add(ref vector, i3) = y3;
    }

    /// <summary>The minimum without a branch, which the JIT would keep inside a loop.</summary>
    [MethodImpl(Simd.Inline)]
    private static nint AtMost(nint value, nint limit)
    {
        nint excess = value - limit;
        nint onesIfNegative = excess >> (8 * nint.Size - 1);
        return limit + (excess & onesIfNegative);
    }
}
