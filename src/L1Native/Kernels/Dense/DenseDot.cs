using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace L1Native.Kernels;

/// <summary>
/// The inner products of dense lines with a vector, eight lines at a time. A ragged end is one more vector that overlaps the last.
/// </summary>
internal ref struct DenseDot<T>(
    DenseStore<T> store,
    ReadOnlySpan<int> lines,
    Shifts shifts,
    ReadOnlySpan<double> vector,
    Span<double> result
) : IParallelJob, IKernel
    where T : unmanaged
{
    public const double EntriesPerThread = 50_000;

    private readonly ReadOnlySpan<int> lines = lines;
    private readonly Shifts shifts = shifts;
    private readonly ReadOnlySpan<double> vector = vector[..store.Length];
    private readonly Span<double> result = result;
    private int from,
        to;

    public void Compute()
    {
        if (vector.IsEmpty)
            result.Clear();
        else
            ThreadTeam.Run(ref this, ThreadTeam.PartsFor((double)result.Length * vector.Length, EntriesPerThread));
    }

    public readonly void Run(int part, int parts)
    {
        DenseDot<T> share = this;
        (share.from, share.to) = ThreadTeam.Share(result.Length, part, parts);
        if (NativeProducts.Suit<T>(shifts, (double)result.Length * vector.Length))
            NativeProducts.Dot(store, lines, share.from, share.to, vector, result);
        else
            Simd.Run(ref share, vector.Length);
    }

    public readonly void Run<V>()
        where V : struct, ISimd<V>
    {
        if (!shifts.PerLine.IsEmpty)
            Run<V, LineShift>();
        else if (!shifts.PerElement.IsEmpty)
            Run<V, ElementShift>();
        else
            Run<V, NoShift>();
    }

    [MethodImpl(Simd.Hot)]
    private readonly void Run<V, TShift>()
        where V : struct, ISimd<V>
        where TShift : IShift
    {
        LineGroup<T> group = default;
        InlineArray8<double> sums = default;
        (int groups, int step, int gap, bool fetch) = LineGroup<T>.Deal(store, to - from);
        DenseStore<T> source = store;
        ReadOnlySpan<int> chosen = lines;
        Span<double> results = result[..to];
        int first = from;
        if (
            typeof(TShift) != typeof(LineShift)
            && chosen.IsEmpty
            && !fetch
            && source.Blocks.Length == 1
            && groups * 8 == to - from
            && groups > 0
        )
        {
            // Consecutive lines need no looking up, which for short ones is a good share of the time.
            nint length = source.Length;
            for (int s = 0; s < 8; s++)
                group.At(s).MoveTo(source, from + s * gap);
            for (; groups > 0; groups--, first++)
            {
                Multiply<V, TShift>(ref group, ref sums);
                for (int s = 0; s < 8; s++)
                {
                    results[first + s * gap] = sums[s];
                    group.At(s).Start = ref Unsafe.Add(ref group.At(s).Start, length);
                }
            }
        }

        for (; groups-- > 0; first += step)
        {
            // Past the end of the list, an earlier line stands in.
            for (int s = 0, k = first; s < 8; s++, k += k + gap < results.Length ? gap : 0)
            {
                ref LineSlot<T> slot = ref group.At(s);
                slot.MoveTo(source, chosen.IsEmpty ? k : chosen[k]);
                if (fetch)
                    slot.FetchAhead(source.Length);
                if (typeof(TShift) == typeof(LineShift))
                    slot.Shift = shifts.PerLine[k];
            }

            Multiply<V, TShift>(ref group, ref sums);
            for (int s = 0, k = first; s < 8 && k < results.Length; s++, k += gap)
                results[k] = sums[s];
        }
    }

    [MethodImpl(Simd.Hot)]
    private readonly unsafe void Multiply<V, TShift>(scoped ref LineGroup<T> group, ref InlineArray8<double> sums)
        where V : struct, ISimd<V>
        where TShift : IShift
    {
        nint last = vector.Length - V.Width,
            whole = (vector.Length - 1) & -V.Width;
        ref double v = ref MemoryMarshal.GetReference(vector),
            e = ref MemoryMarshal.GetReference(shifts.PerElement);
        ref T a0 = ref group.At(0).Start,
            a1 = ref group.At(1).Start,
            a2 = ref group.At(2).Start,
            a3 = ref group.At(3).Start;
        ref T a4 = ref group.At(4).Start,
            a5 = ref group.At(5).Start,
            a6 = ref group.At(6).Start,
            a7 = ref group.At(7).Start;
        V m0 = V.Of(group.At(0).Shift),
            m1 = V.Of(group.At(1).Shift),
            m2 = V.Of(group.At(2).Shift),
            m3 = V.Of(group.At(3).Shift);
        V m4 = V.Of(group.At(4).Shift),
            m5 = V.Of(group.At(5).Shift),
            m6 = V.Of(group.At(6).Shift),
            m7 = V.Of(group.At(7).Shift);
        V s0 = default,
            s1 = default,
            s2 = default,
            s3 = default,
            s4 = default,
            s5 = default,
            s6 = default,
            s7 = default;

        // Loads that straddle cache lines cost a fifth of the speed, so the loop starts after a head that aligns it. The sums are
        // turned to match and back, which gives every lane the same terms in the same order wherever the lines lie.
        nint head =
            V.Width == 8 && Avx512F.IsSupported && sizeof(T) == 8 && last == whole && last >= 56
                ? -(nint)Unsafe.AsPointer(ref a0) >> 3 & 7
                : 0;
        if (head != 0)
        {
            V x = V.IfLess(V.Lanes, V.Of(head), V.Load(ref v, 0), default);
            s0 = Turn(TShift.Apply(V.Load(ref a0, 0), m0, ref e, 0) * x, head);
            s1 = Turn(TShift.Apply(V.Load(ref a1, 0), m1, ref e, 0) * x, head);
            s2 = Turn(TShift.Apply(V.Load(ref a2, 0), m2, ref e, 0) * x, head);
            s3 = Turn(TShift.Apply(V.Load(ref a3, 0), m3, ref e, 0) * x, head);
            s4 = Turn(TShift.Apply(V.Load(ref a4, 0), m4, ref e, 0) * x, head);
            s5 = Turn(TShift.Apply(V.Load(ref a5, 0), m5, ref e, 0) * x, head);
            s6 = Turn(TShift.Apply(V.Load(ref a6, 0), m6, ref e, 0) * x, head);
            s7 = Turn(TShift.Apply(V.Load(ref a7, 0), m7, ref e, 0) * x, head);
        }

        for (nint i = head; i < whole; i += V.Width)
        {
            V x = V.Load(ref v, i);
            s0 = V.Fma(TShift.Apply(V.Load(ref a0, i), m0, ref e, i), x, s0);
            s1 = V.Fma(TShift.Apply(V.Load(ref a1, i), m1, ref e, i), x, s1);
            s2 = V.Fma(TShift.Apply(V.Load(ref a2, i), m2, ref e, i), x, s2);
            s3 = V.Fma(TShift.Apply(V.Load(ref a3, i), m3, ref e, i), x, s3);
            s4 = V.Fma(TShift.Apply(V.Load(ref a4, i), m4, ref e, i), x, s4);
            s5 = V.Fma(TShift.Apply(V.Load(ref a5, i), m5, ref e, i), x, s5);
            s6 = V.Fma(TShift.Apply(V.Load(ref a6, i), m6, ref e, i), x, s6);
            s7 = V.Fma(TShift.Apply(V.Load(ref a7, i), m7, ref e, i), x, s7);
        }

        if (head != 0)
        {
            (s0, s1, s2, s3) = (Turn(s0, -head), Turn(s1, -head), Turn(s2, -head), Turn(s3, -head));
            (s4, s5, s6, s7) = (Turn(s4, -head), Turn(s5, -head), Turn(s6, -head), Turn(s7, -head));
        }

        V end = V.IfLess(V.Lanes, V.Of(whole - last + head), default, V.Load(ref v, last));
        s0 = V.Fma(TShift.Apply(V.Load(ref a0, last), m0, ref e, last), end, s0);
        s1 = V.Fma(TShift.Apply(V.Load(ref a1, last), m1, ref e, last), end, s1);
        s2 = V.Fma(TShift.Apply(V.Load(ref a2, last), m2, ref e, last), end, s2);
        s3 = V.Fma(TShift.Apply(V.Load(ref a3, last), m3, ref e, last), end, s3);
        s4 = V.Fma(TShift.Apply(V.Load(ref a4, last), m4, ref e, last), end, s4);
        s5 = V.Fma(TShift.Apply(V.Load(ref a5, last), m5, ref e, last), end, s5);
        s6 = V.Fma(TShift.Apply(V.Load(ref a6, last), m6, ref e, last), end, s6);
        s7 = V.Fma(TShift.Apply(V.Load(ref a7, last), m7, ref e, last), end, s7);
        if (V.Width == 8)
        {
            V.Store(Fold(Fold(Fold(s0, s4), Fold(s2, s6)), Fold(Fold(s1, s5), Fold(s3, s7))), ref sums[0], 0);
            return;
        }

        (sums[0], sums[1], sums[2], sums[3]) = (V.Sum(s0), V.Sum(s1), V.Sum(s2), V.Sum(s3));
        (sums[4], sums[5], sums[6], sums[7]) = (V.Sum(s4), V.Sum(s5), V.Sum(s6), V.Sum(s7));
    }

    /// <summary>Moves lane <paramref name="by"/> of eight to the front, and the others round with it.</summary>
    [MethodImpl(Simd.Inline)]
    private static V Turn<V>(V a, nint by)
        where V : struct, ISimd<V> =>
        typeof(V) == typeof(Simd512)
            ? Unsafe.BitCast<Vector512<double>, V>(
                Avx512F.PermuteVar8x64(
                    Unsafe.BitCast<V, Vector512<double>>(a),
                    Vector512.Create<long>(by) + Vector512<long>.Indices
                )
            )
            : a;

    /// <summary>Adds each vector's halves, and interleaves the two results.</summary>
    [MethodImpl(Simd.Inline)]
    private static V Fold<V>(V a, V b)
        where V : struct, ISimd<V> => V.ZipLow(a, b) + V.ZipHigh(a, b);
}
