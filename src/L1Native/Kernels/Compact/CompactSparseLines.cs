using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace L1Native.Kernels;

/// <summary>
/// Sparse lines in single precision. Each is a run of groups: four indices, and then their four values. The last
/// group is filled up with zeros that point at the vector's padding, so no loop has a ragged end.
/// </summary>
internal sealed class CompactSparseLines : CompactLines
{
    private const int GroupEntries = 4;
    private const int GroupWords = 2 * GroupEntries;
    private const int IndexBits = 32;

    public override double Resolution => 2e-7;

    public override ArraySegment<int> Reserve(LineStore store, int line) =>
        Take(GroupsOf((int)store.EntriesOf(line)) * GroupWords);

    [MethodImpl(Simd.Hot)]
    public override CompactLine Copy(
        LineStore store,
        int line,
        double shift,
        double scale,
        ReadOnlySpan<double> roots,
        ArraySegment<int> words
    )
    {
        SparseLine source = ((SparseStore)store).Line(line);
        using var entries = new Scratch(GroupsOf(source.Indices.Length) * GroupEntries);
        (double sum, double squares) = Weigh(source, shift, scale, roots[..store.Length], entries.Span);

        double norm = Math.Sqrt(squares);
        Pack(source.Indices, entries.Span, double.IsNormal(norm) ? 1 / norm : 0, store.Length, words);
        return new CompactLine(words, norm, sum, squares);
    }

    [MethodImpl(Simd.Hot)]
    public override double Dot(in CompactLine line, ReadOnlySpan<float> vector)
    {
        ref int group = ref line.Start;
        ref float elements = ref MemoryMarshal.GetReference(vector);
        Vector128<float> sums = default;
        for (int left = line.Words.Count; left > 0; left -= GroupWords)
        {
            Vector128<float> gathered = new Places(ref group).Gather(ref elements);
            sums += ValuesOf(ref group) * gathered;
            group = ref Unsafe.Add(ref group, GroupWords);
        }

        return Vector128.Sum(sums) * line.Unit;
    }

    [MethodImpl(Simd.Hot)]
    public override void Add(in CompactLine line, double factor, Span<float> vector)
    {
        ref int group = ref line.Start;
        ref float elements = ref MemoryMarshal.GetReference(vector);
        var factors = Vector128.Create((float)(factor * line.Unit));
        for (int left = line.Words.Count; left > 0; left -= GroupWords)
        {
            var places = new Places(ref group);
            places.Scatter(
                Vector128.MultiplyAddEstimate(ValuesOf(ref group), factors, places.Gather(ref elements)),
                ref elements
            );
            group = ref Unsafe.Add(ref group, GroupWords);
        }
    }

    private static int GroupsOf(int entries) => (entries + GroupEntries - 1) / GroupEntries;

    [MethodImpl(Simd.Inline)]
    private static Vector128<float> ValuesOf(ref int group) => Vector128.LoadUnsafe(ref group, GroupEntries).AsSingle();

    [MethodImpl(Simd.Hot)]
    private static (double Sum, double Squares) Weigh(
        SparseLine source,
        double shift,
        double scale,
        ReadOnlySpan<double> roots,
        Span<double> entries
    )
    {
        ReadOnlySpan<int> indices = source.Indices;
        ref double values = ref Simd.Start(source.Values, indices.Length);
        ref double root = ref MemoryMarshal.GetReference(roots);
        ref double target = ref Simd.Start<double>(entries, indices.Length);
        Vector128<double> sums = default;
        Vector128<double> squares = default;
        int e = 0;
        for (; e + 1 < indices.Length; e += 2)
        {
            var weights = Vector128.Create(Unsafe.Add(ref root, indices[e]), Unsafe.Add(ref root, indices[e + 1]));
            Vector128<double> pair =
                (Vector128.LoadUnsafe(ref values, (nuint)e) - Vector128.Create(shift)) * scale * weights;
            pair.StoreUnsafe(ref target, (nuint)e);
            sums += pair * weights;
            squares += pair * pair;
        }

        double lastWeight = e < indices.Length ? roots[indices[e]] : 0;
        double last = e < indices.Length ? (source.Values[e] - shift) * scale * lastWeight : 0;
        for (int at = e; at < entries.Length; at++)
            entries[at] = at == e ? last : 0;
        return (Vector128.Sum(sums) + last * lastWeight, Vector128.Sum(squares) + last * last);
    }

    [MethodImpl(Simd.Hot)]
    private static void Pack(
        ReadOnlySpan<int> indices,
        ReadOnlySpan<double> entries,
        double factor,
        int padding,
        Span<int> words
    )
    {
        Span<Vector128<int>> halves = MemoryMarshal.Cast<int, Vector128<int>>(words);
        ReadOnlySpan<Vector128<int>> wholeGroups = MemoryMarshal.Cast<int, Vector128<int>>(indices);
        ReadOnlySpan<Vector128<double>> pairs = MemoryMarshal.Cast<double, Vector128<double>>(entries);
        for (int half = 0; half < halves.Length; half += 2)
        {
            halves[half] = half / 2 < wholeGroups.Length ? wholeGroups[half / 2] : Vector128.Create(padding);
            halves[half + 1] = Vector128.Narrow(pairs[half] * factor, pairs[half + 1] * factor).AsInt32();
        }

        int whole = wholeGroups.Length * GroupEntries;
        for (int e = whole; e < indices.Length; e++)
            words[whole + e] = indices[e];
    }

    /// <summary>A group's four indices. Loads are what limits the products, so two indices come in one.</summary>
    private readonly struct Places
    {
        private readonly nuint first;
        private readonly nuint second;
        private readonly nuint third;
        private readonly nuint fourth;

        [MethodImpl(Simd.Inline)]
        public Places(ref int group)
        {
            (first, second) = Split(Unsafe.As<int, ulong>(ref group));
            (third, fourth) = Split(Unsafe.As<int, ulong>(ref Unsafe.Add(ref group, 2)));
        }

        [MethodImpl(Simd.Inline)]
        public Vector128<float> Gather(ref float elements) =>
            Vector128.Create(
                Unsafe.Add(ref elements, first),
                Unsafe.Add(ref elements, second),
                Unsafe.Add(ref elements, third),
                Unsafe.Add(ref elements, fourth)
            );

        [MethodImpl(Simd.Inline)]
        public void Scatter(Vector128<float> values, ref float elements)
        {
            Unsafe.Add(ref elements, first) = values.ToScalar();
            Unsafe.Add(ref elements, second) = values.GetElement(1);
            Unsafe.Add(ref elements, third) = values.GetElement(2);
            Unsafe.Add(ref elements, fourth) = values.GetElement(3);
        }

        [MethodImpl(Simd.Inline)]
        private static (nuint, nuint) Split(ulong both)
        {
            nuint low = (uint)both;
            nuint high = (nuint)(both >> IndexBits);
            return BitConverter.IsLittleEndian ? (low, high) : (high, low);
        }
    }
}
