using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace L1Native.Kernels;

/// <summary>
/// The inner products of dense lines with a vector, eight lines at a time. A ragged end is one more vector that
/// overlaps the last.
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
    /// <summary>
    /// The shortest line on which an aligning head, which costs one more vector and two turns, is used.
    /// </summary>
    private const int LeastAlignedLength = 64;

    private readonly ReadOnlySpan<int> lines = lines;
    private readonly Shifts shifts = shifts;
    private readonly ReadOnlySpan<double> vector = vector[..store.Length];
    private readonly Span<double> result = result;
    private int from;
    private int to;

    private readonly double Entries => (double)result.Length * vector.Length;

    public void Compute()
    {
        if (vector.IsEmpty)
        {
            result.Clear();
            return;
        }

        ThreadTeam.Run(ref this, ThreadTeam.PartsFor(Entries, DenseStore<T>.EntriesPerThread));
    }

    public readonly void Run(int part, int parts)
    {
        DenseDot<T> share = this;
        (share.from, share.to) = ThreadTeam.Share(result.Length, part, parts);
        if (NativeProducts.Suit<T>(shifts, Entries))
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
        GroupLayout layout = GroupLayout.For(store.LineBytes, to - from);

        bool consecutive = lines.IsEmpty && store.Blocks.Length == 1 && !layout.FetchesAhead;
        bool wholeGroups = layout.Groups > 0 && layout.Groups * LineGroup.Size == to - from;
        if (typeof(TShift) != typeof(LineShift) && consecutive && wholeGroups)
            MultiplyConsecutive<V, TShift>(layout, ref group, ref sums);
        else
            MultiplyChosen<V, TShift>(layout, ref group, ref sums);
    }

    /// <summary>Consecutive lines need no looking up, which for short ones is a good share of the time.</summary>
    [MethodImpl(Simd.Inline)]
    private readonly void MultiplyConsecutive<V, TShift>(
        GroupLayout layout,
        scoped ref LineGroup<T> group,
        ref InlineArray8<double> sums
    )
        where V : struct, ISimd<V>
        where TShift : IShift
    {
        // Local copies of fields stay in registers across the calls below.
        Span<double> results = result[..to];
        nint length = store.Length;
        int first = from;

        for (int s = 0; s < LineGroup.Size; s++)
            group.At(s).MoveTo(store, first + s * layout.Gap);
        for (int left = layout.Groups; left > 0; left--, first++)
        {
            Multiply<V, TShift>(ref group, ref sums);
            for (int s = 0; s < LineGroup.Size; s++)
            {
                results[first + s * layout.Gap] = sums[s];
                group.At(s).Start = ref Unsafe.Add(ref group.At(s).Start, length);
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private readonly void MultiplyChosen<V, TShift>(
        GroupLayout layout,
        scoped ref LineGroup<T> group,
        ref InlineArray8<double> sums
    )
        where V : struct, ISimd<V>
        where TShift : IShift
    {
        DenseStore<T> source = store;
        ReadOnlySpan<int> chosen = lines;
        Span<double> results = result[..to];
        int first = from;

        for (int left = layout.Groups; left > 0; left--, first += layout.Step)
        {
            for (int s = 0, k = first; s < LineGroup.Size; s++)
            {
                ref LineSlot<T> slot = ref group.At(s);
                slot.MoveTo(source, LineStore.Chosen(chosen, k));
                if (layout.FetchesAhead)
                    slot.FetchAhead(source.Length);
                if (typeof(TShift) == typeof(LineShift))
                    slot.Shift = shifts.PerLine[k];

                // Past the end of the list, this line stands in again.
                k += k + layout.Gap < results.Length ? layout.Gap : 0;
            }

            Multiply<V, TShift>(ref group, ref sums);
            for (int s = 0, k = first; s < LineGroup.Size && k < results.Length; s++, k += layout.Gap)
                results[k] = sums[s];
        }
    }

    /// <summary>
    /// sums[k] = line k of the group . vector. The lines start at a0 to a7, have the shifts m0 to m7, and are summed in
    /// s0 to s7. This is one long method so that those stay in registers.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private readonly unsafe void Multiply<V, TShift>(scoped ref LineGroup<T> group, ref InlineArray8<double> sums)
        where V : struct, ISimd<V>
        where TShift : IShift
    {
        Interruption.CountEntries((long)LineGroup.Size * vector.Length);
        nint last = vector.Length - V.Width; // Where the last vector starts.
        nint whole = (vector.Length - 1) & -V.Width; // Where the whole vectors before it end.
        ref double v = ref MemoryMarshal.GetReference(vector);
        ref double e = ref MemoryMarshal.GetReference(shifts.PerElement);

        ref T a0 = ref group.At(0).Start;
        ref T a1 = ref group.At(1).Start;
        ref T a2 = ref group.At(2).Start;
        ref T a3 = ref group.At(3).Start;
        ref T a4 = ref group.At(4).Start;
        ref T a5 = ref group.At(5).Start;
        ref T a6 = ref group.At(6).Start;
        ref T a7 = ref group.At(7).Start;

        V m0 = V.Of(group.At(0).Shift);
        V m1 = V.Of(group.At(1).Shift);
        V m2 = V.Of(group.At(2).Shift);
        V m3 = V.Of(group.At(3).Shift);
        V m4 = V.Of(group.At(4).Shift);
        V m5 = V.Of(group.At(5).Shift);
        V m6 = V.Of(group.At(6).Shift);
        V m7 = V.Of(group.At(7).Shift);

        // csharpier-ignore-start
        V s0 = default, s1 = default, s2 = default, s3 = default;
        V s4 = default, s5 = default, s6 = default, s7 = default;
        // csharpier-ignore-end

        // Loads that straddle cache lines cost a fifth of the speed, so the loop starts after a head that aligns it.
        // The sums are turned to match and back, which gives every lane the same terms in the same order wherever the
        // lines lie.
        bool aligns =
            V.Width == Simd.Width512
            && Avx512F.IsSupported
            && sizeof(T) == sizeof(double)
            && last == whole
            && last >= LeastAlignedLength - Simd.Width512;
        nint head = aligns ? DoublesToNextCacheLine(ref a0) : 0;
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
            s0 = Turn(s0, -head);
            s1 = Turn(s1, -head);
            s2 = Turn(s2, -head);
            s3 = Turn(s3, -head);
            s4 = Turn(s4, -head);
            s5 = Turn(s5, -head);
            s6 = Turn(s6, -head);
            s7 = Turn(s7, -head);
        }

        // The last vector overlaps the one before, so the lanes already counted are multiplied by 0.
        V end = V.IfLess(V.Lanes, V.Of(whole - last + head), default, V.Load(ref v, last));
        s0 = V.Fma(TShift.Apply(V.Load(ref a0, last), m0, ref e, last), end, s0);
        s1 = V.Fma(TShift.Apply(V.Load(ref a1, last), m1, ref e, last), end, s1);
        s2 = V.Fma(TShift.Apply(V.Load(ref a2, last), m2, ref e, last), end, s2);
        s3 = V.Fma(TShift.Apply(V.Load(ref a3, last), m3, ref e, last), end, s3);
        s4 = V.Fma(TShift.Apply(V.Load(ref a4, last), m4, ref e, last), end, s4);
        s5 = V.Fma(TShift.Apply(V.Load(ref a5, last), m5, ref e, last), end, s5);
        s6 = V.Fma(TShift.Apply(V.Load(ref a6, last), m6, ref e, last), end, s6);
        s7 = V.Fma(TShift.Apply(V.Load(ref a7, last), m7, ref e, last), end, s7);

        if (V.Width == Simd.Width512)
        {
            // Folding leaves the eight totals in the lanes of one vector.
            V.Store(Fold(Fold(Fold(s0, s4), Fold(s2, s6)), Fold(Fold(s1, s5), Fold(s3, s7))), ref sums[0], 0);
            return;
        }

        sums[0] = V.Sum(s0);
        sums[1] = V.Sum(s1);
        sums[2] = V.Sum(s2);
        sums[3] = V.Sum(s3);
        sums[4] = V.Sum(s4);
        sums[5] = V.Sum(s5);
        sums[6] = V.Sum(s6);
        sums[7] = V.Sum(s7);
    }

    [MethodImpl(Simd.Inline)]
    private static unsafe nint DoublesToNextCacheLine(ref T start) =>
        (nint)((nuint)(-(nint)Unsafe.AsPointer(ref start)) % CacheLine.Bytes / sizeof(double));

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
