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

    private readonly ReadOnlySpan<int> lines = lines;
    private readonly Shifts shifts = shifts;
    private readonly ReadOnlySpan<double> coefficients = coefficients;
    private Span<double> result = result[..store.Length],
        partialSums;
    private ReadOnlySpan<int> used;
    private int offset;

    [MethodImpl(Simd.Hot)]
    public readonly void Compute()
    {
        using var memory = new Scratch(coefficients.Length / 2 + 1);
        Span<int> nonzeros = MemoryMarshal.Cast<double, int>(memory.Span);
        ReadOnlySpan<double> all = coefficients;
        int count = 0,
            length = result.Length;
        for (int k = 0; k < all.Length; k++)
        {
            nonzeros[count] = k;
            count += BitConverter.DoubleToInt64Bits(all[k]) << 1 != 0 ? 1 : 0;
        }

        if (count == 0 || length == 0)
        {
            result.Clear();
            return;
        }

        // Long lines are cut among the threads. Short ones are dealt out whole, and the partial sums added.
        int parts = ThreadTeam.PartsFor((double)count * length, DenseDot<T>.EntriesPerThread),
            partials = length >= 2048 * parts ? 0 : parts - 1;
        using var sums = new Scratch(partials * length);
        DenseSum<T> job = this with { used = nonzeros[..count], partialSums = sums.Span };
        ThreadTeam.Run(ref job, parts);
        for (int part = 0; part < partials; part++)
            Vectors.AddScaled(1, sums.Span.Slice(part * length, length), result);
    }

    public readonly void Run(int part, int parts)
    {
        DenseSum<T> share = this;
        (int from, int to) = ThreadTeam.Share(partialSums.IsEmpty ? result.Length : used.Length, part, parts);
        if (!partialSums.IsEmpty)
        {
            share.used = used[from..to];
            if (part > 0)
                share.result = partialSums.Slice((part - 1) * result.Length, result.Length);
            (from, to) = (0, result.Length);
        }

        Span<double> target = share.result;
        bool native = NativeProducts.Suit<T>(shifts, (double)used.Length * result.Length);
        for (share.offset = from; share.offset < to; share.offset += share.result.Length)
        {
            share.result = target.Slice(share.offset, to - share.offset < 2 * Piece ? to - share.offset : Piece);
            if (share.used.IsEmpty)
                share.result.Clear();
            else if (native)
                NativeProducts.Sum(
                    store,
                    lines,
                    share.used[0],
                    share.used[^1] + 1,
                    coefficients,
                    share.offset,
                    share.result
                );
            else
                Simd.Run(ref share, share.result.Length);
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

    /// <summary>
    /// The loop starts early by as much as aligns its loads. The first and last vectors, which would overhang the line, are moved
    /// inside it, and put in their places at the end. No element's arithmetic depends on that alignment.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private readonly unsafe void Run<V, TShift>(Span<double> sums)
        where V : struct, ISimd<V>
        where TShift : IShift
    {
        LineGroup<T> group = default;
        int early = 0,
            length = result.Length;
        (int groups, int step, int gap, bool fetch) = LineGroup<T>.Deal(store, used.Length);
        for (int first = 0; groups-- > 0; first += step)
        {
            for (int s = 0, at = first; s < 8; s++, at += gap)
            {
                // Past the end of the list, the last line stands in with a coefficient of 0.
                int k = used[Math.Min(at, used.Length - 1)];
                ref LineSlot<T> slot = ref group.At(s);
                slot.MoveTo(store, lines.IsEmpty ? k : lines[k], offset);
                if (fetch)
                    slot.FetchAhead(length);
                slot.Value = at < used.Length ? coefficients[k] : 0;
                if (typeof(TShift) == typeof(LineShift))
                    slot.Shift = shifts.PerLine[k];
            }

            if (first == 0)
                early = (int)((nuint)Unsafe.AsPointer(ref group.At(0).Start) / (nuint)sizeof(T)) & (V.Width - 1);
            Add<V, TShift>(ref group, early, ref sums[early]);
        }

        sums.Slice(early, length).CopyTo(result);
        sums[..V.Width].CopyTo(result);
        sums.Slice((length + early - 1) & -V.Width, V.Width).CopyTo(result[^V.Width..]);
    }

    [MethodImpl(Simd.Hot)]
    private readonly void Add<V, TShift>(scoped ref LineGroup<T> group, nint early, ref double y)
        where V : struct, ISimd<V>
        where TShift : IShift
    {
        nint last = result.Length - V.Width;
        ref double e = ref Unsafe.Add(
            ref MemoryMarshal.GetReference(shifts.PerElement),
            typeof(TShift) == typeof(ElementShift) ? offset : 0
        );
        ref T a0 = ref group.At(0).Start,
            a1 = ref group.At(1).Start,
            a2 = ref group.At(2).Start,
            a3 = ref group.At(3).Start;
        ref T a4 = ref group.At(4).Start,
            a5 = ref group.At(5).Start,
            a6 = ref group.At(6).Start,
            a7 = ref group.At(7).Start;
        V c0 = V.Of(group.At(0).Value),
            c1 = V.Of(group.At(1).Value),
            c2 = V.Of(group.At(2).Value),
            c3 = V.Of(group.At(3).Value);
        V c4 = V.Of(group.At(4).Value),
            c5 = V.Of(group.At(5).Value),
            c6 = V.Of(group.At(6).Value),
            c7 = V.Of(group.At(7).Value);
        V m0 = V.Of(group.At(0).Shift),
            m1 = V.Of(group.At(1).Shift),
            m2 = V.Of(group.At(2).Shift),
            m3 = V.Of(group.At(3).Shift);
        V m4 = V.Of(group.At(4).Shift),
            m5 = V.Of(group.At(5).Shift),
            m6 = V.Of(group.At(6).Shift),
            m7 = V.Of(group.At(7).Shift);
        for (nint at = -early; at - V.Width < last; at += V.Width)
        {
            nint i = at;
            if ((nuint)at > (nuint)last)
                i = at < 0 ? 0 : last;
            V even = V.Fma(TShift.Apply(V.Load(ref a0, i), m0, ref e, i), c0, V.Load(ref y, at));
            V odd = TShift.Apply(V.Load(ref a1, i), m1, ref e, i) * c1;
            even = V.Fma(TShift.Apply(V.Load(ref a2, i), m2, ref e, i), c2, even);
            odd = V.Fma(TShift.Apply(V.Load(ref a3, i), m3, ref e, i), c3, odd);
            even = V.Fma(TShift.Apply(V.Load(ref a4, i), m4, ref e, i), c4, even);
            odd = V.Fma(TShift.Apply(V.Load(ref a5, i), m5, ref e, i), c5, odd);
            even = V.Fma(TShift.Apply(V.Load(ref a6, i), m6, ref e, i), c6, even);
            V.Store(even + V.Fma(TShift.Apply(V.Load(ref a7, i), m7, ref e, i), c7, odd), ref y, at);
        }
    }
}
