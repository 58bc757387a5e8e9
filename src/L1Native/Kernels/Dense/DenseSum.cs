using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace L1Native.Kernels;

/// <summary>A combination of dense lines, eight lines at a time.</summary>
internal ref struct DenseSum<T>(
    DenseStore<T> store,
    ReadOnlySpan<int> lines,
    Shifts shifts,
    ReadOnlySpan<double> coefficients,
    Span<double> result
) : IParallelJob, IKernel
    where T : unmanaged
{
    /// <summary>Elements summed at once, so that they stay in cache.</summary>
    private const int Piece = 8192;

    /// <summary>
    /// The shortest share of each line that is worth giving to a thread. Below it, threads take whole lines.
    /// </summary>
    private const int LeastShareOfLine = 2048;

    private readonly ReadOnlySpan<int> lines = lines;
    private readonly Shifts shifts = shifts;
    private readonly ReadOnlySpan<double> coefficients = coefficients;

    // Each part works on a copy of this struct, and narrows these to its share.
    private Span<double> result = result[..store.Length];
    private int offset; // The element of each line that result[0] stands for.
    private ReadOnlySpan<int> used; // The positions of the coefficients that are not 0.

    // A vector for each part but the first, where the parts take whole lines. Otherwise it is empty.
    private Span<double> partialSums;

    [MethodImpl(Simd.Hot)]
    public readonly void Compute()
    {
        using var memory = new Scratch(coefficients.Length / 2 + 1);
        ReadOnlySpan<int> nonzeros = ListNonzeros(coefficients, MemoryMarshal.Cast<double, int>(memory.Span));
        int length = result.Length;
        if (nonzeros.IsEmpty || length == 0)
        {
            result.Clear();
            return;
        }

        // Long lines are cut among the threads. Short ones are dealt out whole, and the partial sums added.
        int parts = ThreadTeam.PartsFor((double)nonzeros.Length * length, DenseStore<T>.EntriesPerThread);
        int partials = length >= LeastShareOfLine * parts ? 0 : parts - 1;
        using var sums = new Scratch(partials * length);
        DenseSum<T> job = this with { used = nonzeros, partialSums = sums.Span };
        ThreadTeam.Run(ref job, parts);

        for (int part = 0; part < partials; part++)
            Vectors.AddScaled(1, sums.Span.Slice(part * length, length), result);
    }

    public readonly void Run(int part, int parts)
    {
        bool native = NativeProducts.Suit<T>(shifts, (double)used.Length * result.Length);
        DenseSum<T> share = this;
        if (partialSums.IsEmpty)
        {
            (int from, int to) = ThreadTeam.Share(result.Length, part, parts);
            share.offset = from;
            share.result = result[from..to];
        }
        else
        {
            (int from, int to) = ThreadTeam.Share(used.Length, part, parts);
            share.used = used[from..to];
            if (part > 0)
                share.result = partialSums.Slice((part - 1) * result.Length, result.Length);
        }

        Span<double> rest = share.result;
        while (!rest.IsEmpty)
        {
            // The last piece takes the remainder too, so that none is very short.
            int length = rest.Length < 2 * Piece ? rest.Length : Piece;
            share.result = rest[..length];
            if (share.used.IsEmpty)
                share.result.Clear();
            else if (native)
                share.SumNatively();
            else
                Simd.Run(ref share, length);

            share.offset += length;
            rest = rest[length..];
        }
    }

    public readonly void Run<V>()
        where V : struct, ISimd<V>
    {
        using var sums = new Scratch(result.Length + 2 * V.Width);
        sums.Span.Clear();
        if (!shifts.PerLine.IsEmpty)
            Run<V, LineShift>(sums.Span);
        else if (!shifts.PerElement.IsEmpty)
            Run<V, ElementShift>(sums.Span);
        else
            Run<V, NoShift>(sums.Span);
    }

    [MethodImpl(Simd.Inline)]
    private static ReadOnlySpan<int> ListNonzeros(ReadOnlySpan<double> values, Span<int> positions)
    {
        int count = 0;
        for (int k = 0; k < values.Length; k++)
        {
            positions[count] = k;
            count += Vectors.OneIfNonzero(BitConverter.DoubleToInt64Bits(values[k]));
        }

        return positions[..count];
    }

    private readonly void SumNatively() =>
        NativeProducts.Sum(store, lines, used[0], used[^1] + 1, coefficients, offset, result);

    /// <summary>
    /// The loop starts early by as much as aligns its loads. The first and last vectors, which would overhang the line,
    /// are moved inside it, and put in their places at the end. No element's arithmetic depends on that alignment.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private readonly unsafe void Run<V, TShift>(Span<double> sums)
        where V : struct, ISimd<V>
        where TShift : IShift
    {
        LineGroup<T> group = default;
        int early = 0;
        int length = result.Length;
        GroupLayout layout = GroupLayout.For(store.LineBytes, used.Length);
        for (int left = layout.Groups, first = 0; left > 0; left--, first += layout.Step)
        {
            for (int s = 0, at = first; s < LineGroup.Size; s++, at += layout.Gap)
            {
                // Past the end of the list, the last line stands in with a coefficient of 0.
                int k = used[Math.Min(at, used.Length - 1)];
                ref LineSlot<T> slot = ref group.At(s);
                slot.MoveTo(store, LineStore.Chosen(lines, k), offset);
                if (layout.FetchesAhead)
                    slot.FetchAhead(length);
                slot.Factor = at < used.Length ? coefficients[k] : 0;
                if (typeof(TShift) == typeof(LineShift))
                    slot.Shift = shifts.PerLine[k];
            }

            if (first == 0)
                early = (int)((nuint)Unsafe.AsPointer(ref group.At(0).Start) / (nuint)sizeof(T)) & (V.Width - 1);
            Add<V, TShift>(ref group, early, ref sums[early]);
            Interruption.CountEntries((long)LineGroup.Size * length);
        }

        // The middle, and then the first and last vectors over its ends.
        sums.Slice(early, length).CopyTo(result);
        sums[..V.Width].CopyTo(result);
        sums.Slice((length + early - 1) & -V.Width, V.Width).CopyTo(result[^V.Width..]);
    }

    /// <summary>
    /// Adds a group's lines to y. They start at a0 to a7, and have the coefficients c0 to c7 and the shifts m0 to m7.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private readonly void Add<V, TShift>(scoped ref LineGroup<T> group, nint early, ref double y)
        where V : struct, ISimd<V>
        where TShift : IShift
    {
        nint last = result.Length - V.Width;
        nint shiftOffset = typeof(TShift) == typeof(ElementShift) ? offset : 0;
        ref double e = ref Unsafe.Add(ref MemoryMarshal.GetReference(shifts.PerElement), shiftOffset);

        ref T a0 = ref group.At(0).Start;
        ref T a1 = ref group.At(1).Start;
        ref T a2 = ref group.At(2).Start;
        ref T a3 = ref group.At(3).Start;
        ref T a4 = ref group.At(4).Start;
        ref T a5 = ref group.At(5).Start;
        ref T a6 = ref group.At(6).Start;
        ref T a7 = ref group.At(7).Start;

        V c0 = V.Of(group.At(0).Factor);
        V c1 = V.Of(group.At(1).Factor);
        V c2 = V.Of(group.At(2).Factor);
        V c3 = V.Of(group.At(3).Factor);
        V c4 = V.Of(group.At(4).Factor);
        V c5 = V.Of(group.At(5).Factor);
        V c6 = V.Of(group.At(6).Factor);
        V c7 = V.Of(group.At(7).Factor);

        V m0 = V.Of(group.At(0).Shift);
        V m1 = V.Of(group.At(1).Shift);
        V m2 = V.Of(group.At(2).Shift);
        V m3 = V.Of(group.At(3).Shift);
        V m4 = V.Of(group.At(4).Shift);
        V m5 = V.Of(group.At(5).Shift);
        V m6 = V.Of(group.At(6).Shift);
        V m7 = V.Of(group.At(7).Shift);

        for (nint at = -early; at - V.Width < last; at += V.Width)
        {
            // A vector that would overhang either end is read from just inside it.
            nint i = at;
            if ((nuint)at > (nuint)last)
                i = at < 0 ? 0 : last;

            // Two independent chains keep the multipliers busy.
            V even = V.Fma(TShift.Apply(V.Load(ref a0, i), m0, ref e, i), c0, V.Load(ref y, at));
            V odd = TShift.Apply(V.Load(ref a1, i), m1, ref e, i) * c1;
            even = V.Fma(TShift.Apply(V.Load(ref a2, i), m2, ref e, i), c2, even);
            odd = V.Fma(TShift.Apply(V.Load(ref a3, i), m3, ref e, i), c3, odd);
            even = V.Fma(TShift.Apply(V.Load(ref a4, i), m4, ref e, i), c4, even);
            odd = V.Fma(TShift.Apply(V.Load(ref a5, i), m5, ref e, i), c5, odd);
            even = V.Fma(TShift.Apply(V.Load(ref a6, i), m6, ref e, i), c6, even);
            odd = V.Fma(TShift.Apply(V.Load(ref a7, i), m7, ref e, i), c7, odd);
            V.Store(even + odd, ref y, at);
        }
    }
}
