using System.Runtime.CompilerServices;
using static L1Native.Kernels.InteractionStore;

namespace L1Native.Kernels;

/// <summary>
/// <see cref="LineStore.Sum"/> for products. Threads share the rows of the plain columns, and the cells follow.
/// </summary>
internal ref struct InteractionSum(
    InteractionStore store,
    ReadOnlySpan<int> lines,
    ReadOnlySpan<double> shifts,
    ReadOnlySpan<double> coefficients,
    Span<double> result
) : IParallelJob
{
    private readonly ReadOnlySpan<int> lines = lines;
    private readonly ReadOnlySpan<double> shifts = shifts;
    private readonly ReadOnlySpan<double> coefficients = coefficients;
    private readonly Span<double> result = result;

    /// <summary>The places in the list of the plain lines that have a coefficient.</summary>
    private Span<int> plain;

    public readonly void Compute()
    {
        using var places = Scratch.ForIndices(coefficients.Length);
        Span<int> used = places.Indices[..Vectors.ListNonzeros(coefficients, places.Indices)];
        result.Clear();
        int plainCount = 0;
        double constant = 0;
        foreach (int k in used)
        {
            if (store.StripOf(LineStore.Chosen(lines, k)).IsPlain)
            {
                used[plainCount++] = k;
                continue;
            }

            AddCell(LineStore.Chosen(lines, k), coefficients[k]);
            constant -= coefficients[k] * ShiftAt(k);
        }

        if (constant != 0)
            Vectors.Scale(1, result, result, constant);

        InteractionSum job = this with { plain = used[..plainCount] };
        double entries = (double)plainCount * store.Length;
        ThreadTeam.Run(ref job, ThreadTeam.PartsFor(entries, DenseStore<double>.EntriesPerThread));
    }

    [MethodImpl(Simd.Hot)]
    public readonly void Run(int part, int parts)
    {
        (int from, int to) = ThreadTeam.Share(store.Length, part, parts);
        using var buffer = new Scratch(BlockRows);
        for (int first = from; first < to; first += BlockRows)
        {
            Range block = first..Math.Min(first + BlockRows, to);
            Span<double> sums = result[block];
            foreach (int k in plain)
            {
                ReadOnlySpan<int> numbers = store.StripOf(LineStore.Chosen(lines, k)).Numbers;
                Centred a = store.Multiply(numbers[1..], block, buffer.Span);
                Centred b = store.Factor(numbers[0], block);
                Simd.Sum(new PairLoop(a, b, ShiftAt(k), coefficients[k], sums), sums.Length);
                Interruption.CountEntries(sums.Length);
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private readonly double ShiftAt(int k) => shifts.IsEmpty ? 0 : shifts[k];

    [MethodImpl(Simd.Hot)]
    private readonly void AddCell(int line, double coefficient)
    {
        using var rows = Scratch.ForIndices(store.Length);
        using var values = new Scratch(store.Length);
        SparseLine entries = store.Gather(line, rows.Indices, values.Span);
        SparseLines.Add(entries, coefficient, ref Simd.Start<double>(result, store.Length));
    }

    /// <summary>sums += coefficient (a b - shift)</summary>
    private readonly ref struct PairLoop(Centred a, Centred b, double shift, double coefficient, Span<double> sums)
        : ILoop
    {
        private readonly Centred a = a;
        private readonly Centred b = b;
        private readonly ref double sums = ref Simd.Start<double>(sums, sums.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V entry = a.At<V>(i) * b.At<V>(i) - V.Of(shift);
            V.Store(V.Fma(entry, V.Of(coefficient), V.Load(ref sums, i)), ref sums, i);
            return default;
        }
    }
}
