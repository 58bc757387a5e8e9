using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace L1Native.Kernels;

/// <summary>Dense matrix-vector products, four lines at a time. A ragged end is one more vector that overlaps the last.</summary>
internal static class DenseProducts<T> where T : unmanaged
{
    private const double EntriesPerThread = 100_000;

    /// <summary>A struct policy, so that the plain product pays nothing for shifts.</summary>
    private interface IShift
    {
        static abstract V Apply<V>(V entries, V perLine, ref double perElement, nint i) where V : struct, ISimd<V>;
    }

    public static void Dot(DenseStore<T> store, ReadOnlySpan<int> lines, Shifts shifts, ReadOnlySpan<double> vector, Span<double> result)
    {
        if (store.Length == 0)
        {
            result.Clear();
            return;
        }

        var job = new DotJob(store, lines, shifts, vector[..store.Length], result);
        ThreadTeam.Run(ref job, ThreadTeam.PartsFor((double)result.Length * store.Length, EntriesPerThread));
    }

    public static void Sum(DenseStore<T> store, ReadOnlySpan<int> lines, Shifts shifts, ReadOnlySpan<double> coefficients, Span<double> result)
    {
        int length = store.Length;
        if (length == 0) return;
        int parts = ThreadTeam.PartsFor((double)coefficients.Length * length, EntriesPerThread);
        if (parts > 1) parts = ThreadTeam.PartsFor((double)Vectors.CountNonzeros(coefficients) * length, EntriesPerThread);

        // Long lines are cut among the threads. Short ones are dealt out whole, and the partial sums added.
        int partials = length >= 2048 * parts ? 0 : parts - 1;
        using var partialSums = new Scratch(partials * length);
        var job = new SumJob(store, lines, shifts, coefficients, result[..length], partialSums.Span);
        ThreadTeam.Run(ref job, parts);
        for (int part = 0; part < partials; part++) Vectors.AddScaled(1, partialSums.Span.Slice(part * length, length), result);
    }

    private readonly struct Plain : IShift
    {
        [MethodImpl(Simd.Inline)]
        public static V Apply<V>(V entries, V perLine, ref double perElement, nint i) where V : struct, ISimd<V> => entries;
    }

    private readonly struct ByLine : IShift
    {
        [MethodImpl(Simd.Inline)]
        public static V Apply<V>(V entries, V perLine, ref double perElement, nint i) where V : struct, ISimd<V> => entries - perLine;
    }

    private readonly struct ByElement : IShift
    {
        [MethodImpl(Simd.Inline)]
        public static V Apply<V>(V entries, V perLine, ref double perElement, nint i) where V : struct, ISimd<V> => entries - V.Load(ref perElement, i);
    }

    private ref struct DotJob(DenseStore<T> store, ReadOnlySpan<int> lines, Shifts shifts, ReadOnlySpan<double> vector, Span<double> result)
        : IParallelJob, IKernel
    {
        private readonly ReadOnlySpan<int> lines = lines;
        private readonly Shifts shifts = shifts;
        private readonly ReadOnlySpan<double> vector = vector;
        private readonly Span<double> result = result;
        private int from, to;

        public readonly void Run(int part, int parts)
        {
            DotJob share = this;
            (share.from, share.to) = ThreadTeam.Share(result.Length, part, parts);
            if (NativeProducts.Suit<T>(shifts, (double)result.Length * vector.Length)) NativeProducts.Dot(store, lines, share.from, share.to, vector, result);
            else Simd.Run(ref share, vector.Length);
        }

        public readonly void Run<V>() where V : struct, ISimd<V>
        {
            if (!shifts.PerLine.IsEmpty) Run<V, ByLine>();
            else if (!shifts.PerElement.IsEmpty) Run<V, ByElement>();
            else Run<V, Plain>();
        }

        [MethodImpl(Simd.Hot)]
        private readonly void Run<V, TShift>() where V : struct, ISimd<V> where TShift : IShift
        {
            var cursor = new LineCursor<T>(store);
            nint last = vector.Length - V.Width, whole = (vector.Length - 1) / V.Width * V.Width;
            ref double v = ref MemoryMarshal.GetReference(vector);
            ref double e = ref MemoryMarshal.GetReference(shifts.PerElement);
            V end = V.IfLess(V.Lanes, V.Of(whole - last), default, V.Load(ref v, last));
            for (int k0 = from; k0 < to; k0 += 4)
            {
                int k1 = Math.Min(k0 + 1, to - 1), k2 = Math.Min(k0 + 2, to - 1), k3 = Math.Min(k0 + 3, to - 1);
                ref T a0 = ref cursor.Find(lines.IsEmpty ? k0 : lines[k0]), a1 = ref cursor.Find(lines.IsEmpty ? k1 : lines[k1]);
                ref T a2 = ref cursor.Find(lines.IsEmpty ? k2 : lines[k2]), a3 = ref cursor.Find(lines.IsEmpty ? k3 : lines[k3]);
                V m0 = default, m1 = default, m2 = default, m3 = default;
                if (typeof(TShift) == typeof(ByLine))
                {
                    (m0, m1, m2, m3) = (V.Of(shifts.PerLine[k0]), V.Of(shifts.PerLine[k1]), V.Of(shifts.PerLine[k2]), V.Of(shifts.PerLine[k3]));
                }

                V s0 = default, s1 = default, s2 = default, s3 = default;
                for (nint i = 0; i < whole; i += V.Width)
                {
                    V x = V.Load(ref v, i);
                    s0 = V.Fma(TShift.Apply(V.Load(ref a0, i), m0, ref e, i), x, s0);
                    s1 = V.Fma(TShift.Apply(V.Load(ref a1, i), m1, ref e, i), x, s1);
                    s2 = V.Fma(TShift.Apply(V.Load(ref a2, i), m2, ref e, i), x, s2);
                    s3 = V.Fma(TShift.Apply(V.Load(ref a3, i), m3, ref e, i), x, s3);
                }

                result[k0] = V.Sum(V.Fma(TShift.Apply(V.Load(ref a0, last), m0, ref e, last), end, s0));
                result[k1] = V.Sum(V.Fma(TShift.Apply(V.Load(ref a1, last), m1, ref e, last), end, s1));
                result[k2] = V.Sum(V.Fma(TShift.Apply(V.Load(ref a2, last), m2, ref e, last), end, s2));
                result[k3] = V.Sum(V.Fma(TShift.Apply(V.Load(ref a3, last), m3, ref e, last), end, s3));
            }
        }
    }

    private ref struct SumJob(DenseStore<T> store, ReadOnlySpan<int> lines, Shifts shifts, ReadOnlySpan<double> coefficients,
        Span<double> result, Span<double> partialSums) : IParallelJob, IKernel
    {
        private readonly ReadOnlySpan<int> lines = lines;
        private readonly Shifts shifts = shifts;
        private readonly ReadOnlySpan<double> coefficients = coefficients;
        private readonly Span<double> partialSums = partialSums;
        private Span<double> result = result;
        private int firstLine, endLine = coefficients.Length, offset;

        public readonly void Run(int part, int parts)
        {
            SumJob share = this;
            if (partialSums.IsEmpty)
            {
                (share.offset, int end) = ThreadTeam.Share(result.Length, part, parts);
                share.result = result[share.offset..end];
            }
            else
            {
                (share.firstLine, share.endLine) = ThreadTeam.Share(coefficients.Length, part, parts);
                if (part > 0) share.result = partialSums.Slice((part - 1) * result.Length, result.Length);
            }

            share.result.Clear();
            if (!NativeProducts.Suit<T>(shifts, (double)coefficients.Length * result.Length)) Simd.Run(ref share, share.result.Length);
            else NativeProducts.Sum(store, lines, share.firstLine, share.endLine, coefficients, share.offset, share.result);
        }

        public readonly void Run<V>() where V : struct, ISimd<V>
        {
            if (!shifts.PerLine.IsEmpty) Run<V, ByLine>();
            else if (!shifts.PerElement.IsEmpty) Run<V, ByElement>();
            else Run<V, Plain>();
        }

        [MethodImpl(Simd.Inline)]
        private readonly int NextUsed(int k)
        {
            while (k < endLine && coefficients[k] == 0) k++;
            return k;
        }

        [MethodImpl(Simd.Hot)]
        private readonly void Run<V, TShift>() where V : struct, ISimd<V> where TShift : IShift
        {
            if (result.IsEmpty) return;
            var cursor = new LineCursor<T>(store);
            nint last = result.Length - V.Width;
            ref double y = ref MemoryMarshal.GetReference(result);
            ref double e = ref Unsafe.Add(ref MemoryMarshal.GetReference(shifts.PerElement), shifts.PerElement.IsEmpty ? 0 : offset);
            V end = default;
            for (int k0 = NextUsed(firstLine); k0 < endLine;)
            {
                int k1 = NextUsed(k0 + 1), k2 = NextUsed(k1 + 1), k3 = NextUsed(k2 + 1), next = NextUsed(k3 + 1);
                V c0 = V.Of(coefficients[k0]), c1 = V.Of(k1 < endLine ? coefficients[k1] : 0);
                V c2 = V.Of(k2 < endLine ? coefficients[k2] : 0), c3 = V.Of(k3 < endLine ? coefficients[k3] : 0);
                (k1, k2, k3) = (k1 < endLine ? k1 : k0, k2 < endLine ? k2 : k0, k3 < endLine ? k3 : k0);
                ref T a0 = ref Unsafe.Add(ref cursor.Find(lines.IsEmpty ? k0 : lines[k0]), offset);
                ref T a1 = ref Unsafe.Add(ref cursor.Find(lines.IsEmpty ? k1 : lines[k1]), offset);
                ref T a2 = ref Unsafe.Add(ref cursor.Find(lines.IsEmpty ? k2 : lines[k2]), offset);
                ref T a3 = ref Unsafe.Add(ref cursor.Find(lines.IsEmpty ? k3 : lines[k3]), offset);
                V m0 = default, m1 = default, m2 = default, m3 = default;
                if (typeof(TShift) == typeof(ByLine))
                {
                    (m0, m1, m2, m3) = (V.Of(shifts.PerLine[k0]), V.Of(shifts.PerLine[k1]), V.Of(shifts.PerLine[k2]), V.Of(shifts.PerLine[k3]));
                }

                for (nint i = 0; i < last; i += V.Width)
                {
                    V sum = V.Fma(TShift.Apply(V.Load(ref a0, i), m0, ref e, i), c0, V.Load(ref y, i));
                    sum = V.Fma(TShift.Apply(V.Load(ref a1, i), m1, ref e, i), c1, sum);
                    sum = V.Fma(TShift.Apply(V.Load(ref a2, i), m2, ref e, i), c2, sum);
                    V.Store(V.Fma(TShift.Apply(V.Load(ref a3, i), m3, ref e, i), c3, sum), ref y, i);
                }

                end = V.Fma(TShift.Apply(V.Load(ref a0, last), m0, ref e, last), c0, end);
                end = V.Fma(TShift.Apply(V.Load(ref a1, last), m1, ref e, last), c1, end);
                end = V.Fma(TShift.Apply(V.Load(ref a2, last), m2, ref e, last), c2, end);
                end = V.Fma(TShift.Apply(V.Load(ref a3, last), m3, ref e, last), c3, end);
                k0 = next;
            }

            V.Store(end, ref y, last);
        }
    }
}
