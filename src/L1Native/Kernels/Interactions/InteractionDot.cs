using System.Runtime.CompilerServices;
using static L1Native.Kernels.InteractionStore;

namespace L1Native.Kernels;

/// <summary>
/// <see cref="LineStore.Dot"/> for products. Many pairs of numbers come from one matrix product, X' diag(v) X. Other
/// plain columns are multiplied out a block of rows at a time, and cells are summed strip by strip.
/// </summary>
internal ref struct InteractionDot(
    InteractionStore store,
    ReadOnlySpan<int> lines,
    ReadOnlySpan<double> shifts,
    ReadOnlySpan<double> vector,
    Span<double> result
) : IParallelJob
{
    /// <summary>A pair on its own costs as much as this many entries of the matrix product.</summary>
    private const double CostOfLonePair = 5;

    /// <summary>
    /// Each cell has this many sums, so that neighbouring rows of one cell need not wait for each other.
    /// </summary>
    private const int Streams = 4;

    private readonly ReadOnlySpan<int> lines = lines;
    private readonly ReadOnlySpan<double> shifts = shifts;
    private readonly ReadOnlySpan<double> vector = vector;
    private readonly Span<double> result = result;

    // Places in the list of lines: those of the plain ones still to do, and the first of each run of a strip's cells.
    private Span<int> plain;
    private Span<int> runs;
    private double total;

    /// <summary>Whether each entry is squared first. That allows no shifts.</summary>
    public bool Squares { get; init; }

    [MethodImpl(Simd.Hot)]
    public readonly void Compute()
    {
        using var plainPlaces = Scratch.ForIndices(result.Length);
        using var runPlaces = Scratch.ForIndices(result.Length);
        int plainCount = 0;
        int runCount = 0;
        for (int k = 0; k < result.Length; k++)
        {
            if (StripAt(k).IsPlain)
                plainPlaces.Indices[plainCount++] = k;
            else if (k == 0 || StripAt(k).FirstLine != StripAt(k - 1).FirstLine)
                runPlaces.Indices[runCount++] = k;
        }

        InteractionDot job = this with
        {
            plain = plainPlaces.Indices[..plainCount],
            runs = runPlaces.Indices[..runCount],
        };
        job.total = shifts.IsEmpty ? 0 : Vectors.Sum(vector);
        result.Clear();
        job.TakePairsTogether();

        double entries = (double)(job.plain.Length + runCount) * store.Length;
        ThreadTeam.Run(ref job, ThreadTeam.PartsFor(entries, DenseStore<double>.EntriesPerThread));
    }

    public readonly void Run(int part, int parts)
    {
        (int from, int to) = ThreadTeam.Share(plain.Length, part, parts, multiple: 1);
        AddPlain(plain[from..to]);
        for (int run = part; run < runs.Length; run += parts)
            SumCells(runs[run]);
    }

    [MethodImpl(Simd.Inline)]
    private readonly ref readonly Strip StripAt(int k) => ref store.StripOf(LineStore.Chosen(lines, k));

    [MethodImpl(Simd.Inline)]
    private readonly double ShiftAt(int k) => shifts.IsEmpty ? 0 : shifts[k];

    /// <summary>Does the pairs by the matrix product, if they fill enough of it, and takes them off the list.</summary>
    [MethodImpl(Simd.Hot)]
    private void TakePairsTogether()
    {
        // For each column of numbers, its place in the matrix product, or -1.
        using var places = Scratch.ForIndices(store.Numbers.Count);
        places.Indices.Fill(-1);
        var paired = new List<int>();
        int pairs = 0;
        foreach (int k in plain)
        {
            if (!StripAt(k).IsPair)
                continue;

            pairs++;
            foreach (int number in StripAt(k).Numbers)
            {
                if (places.Indices[number] >= 0)
                    continue;
                places.Indices[number] = paired.Count;
                paired.Add(number);
            }
        }

        int order = paired.Count;
        double triangle = (double)order * (order + Tiles.Width) / 2;
        if (CostOfLonePair * pairs <= triangle || store.Length == 0)
            return;

        using var gram = new Scratch(checked(order * order));
        MultiplyTogether(paired, gram.Span);
        int left = 0;
        foreach (int k in plain)
        {
            if (StripAt(k).Numbers is not [int first, int second])
            {
                plain[left++] = k;
                continue;
            }

            (int i, int j) = (places.Indices[first], places.Indices[second]);
            result[k] = gram.Span[Math.Max(i, j) * order + Math.Min(i, j)] - ShiftAt(k) * total;
        }

        plain = plain[..left];
    }

    private readonly void MultiplyTogether(List<int> paired, Span<double> gram)
    {
        int order = paired.Count;
        LineStore factors = store.Numbers;
        if (Squares)
        {
            Strip[] squares = [.. paired.Select((number, line) => new Strip(line, [number, number], Categories: []))];
            factors = new InteractionStore(store.Numbers, store.Centres, squares, order);
        }

        var terms = new ColumnTerm[order];
        for (int k = 0; k < order; k++)
            terms[k] = Squares ? new(k, Centre: 0, Scale: 1) : new(paired[k], store.Centres[paired[k]], Scale: 1);
        factors.Gram(byColumn: true, terms, from: 0, vector, gram, order);
    }

    [MethodImpl(Simd.Hot)]
    private readonly void AddPlain(ReadOnlySpan<int> places)
    {
        using var buffer = new Scratch(BlockRows);
        for (int first = 0; first < store.Length && !places.IsEmpty; first += BlockRows)
        {
            Range block = first..Math.Min(first + BlockRows, store.Length);
            ReadOnlySpan<double> part = vector[block];
            foreach (int k in places)
            {
                ReadOnlySpan<int> numbers = StripAt(k).Numbers;
                Centred a = store.Multiply(Squares ? numbers : numbers[1..], block, buffer.Span);
                Centred b = Squares ? a : store.Factor(numbers[0], block);
                result[k] += Simd.Sum(new PairLoop(a, b, ShiftAt(k), part), part.Length);
                Interruption.CountEntries(part.Length);
            }
        }
    }

    /// <summary>
    /// Reads a run of cells one by one, unless a pass over all of their strip's rows is the less work.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private readonly void SumCells(int start)
    {
        ref readonly Strip strip = ref StripAt(start);
        int end = start;
        long candidates = 0;
        for (; end < result.Length && StripAt(end).FirstLine == strip.FirstLine; end++)
        {
            if (2 * candidates < store.Length)
                candidates += strip.CandidatesFor(LineStore.Chosen(lines, end) - strip.FirstLine).Length;
        }

        if (2 * candidates < store.Length)
        {
            for (int k = start; k < end; k++)
                result[k] = SumCell(LineStore.Chosen(lines, k)) - ShiftAt(k) * total;
            return;
        }

        // The sums start with those of the rows that are in no cell.
        using var sums = new Scratch(checked(Streams * (1 + strip.Cells)));
        SumAllCells(strip, sums.Span);
        for (int k = start; k < end; k++)
        {
            ReadOnlySpan<double> own = sums.Span.Slice(
                Streams * (1 + LineStore.Chosen(lines, k) - strip.FirstLine),
                Streams
            );
            result[k] = own[0] + own[1] + own[2] + own[3] - ShiftAt(k) * total;
        }
    }

    [MethodImpl(Simd.Hot)]
    private readonly void SumAllCells(in Strip strip, Span<double> sums)
    {
        using var buffer = new Scratch(BlockRows);
        using var cellBuffer = Scratch.ForIndices(BlockRows);
        sums.Clear();
        for (int first = 0; first < store.Length; first += BlockRows)
        {
            Range block = first..Math.Min(first + BlockRows, store.Length);
            ReadOnlySpan<double> terms = vector[block];
            for (int power = Squares ? 2 : 1; power > 0; power--)
            {
                foreach (int number in strip.Numbers)
                    terms = store.Factor(number, block).Times(new Centred(terms, centre: 0), buffer.Span);
            }

            Scatter(terms, strip.CellsOf(block, cellBuffer.Indices), ref sums[Streams]);
            Interruption.CountEntries(terms.Length);
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Scatter(ReadOnlySpan<double> terms, ReadOnlySpan<int> cells, ref double firstSum)
    {
        ref double term = ref Simd.Start(terms, terms.Length);
        ref int cell = ref Simd.Start(cells, terms.Length);
        nint i = 0;
        for (; i <= terms.Length - Streams; i += Streams)
        {
            Unsafe.Add(ref firstSum, Streams * (nint)Unsafe.Add(ref cell, i)) += Unsafe.Add(ref term, i);
            Unsafe.Add(ref firstSum, Streams * (nint)Unsafe.Add(ref cell, i + 1) + 1) += Unsafe.Add(ref term, i + 1);
            Unsafe.Add(ref firstSum, Streams * (nint)Unsafe.Add(ref cell, i + 2) + 2) += Unsafe.Add(ref term, i + 2);
            Unsafe.Add(ref firstSum, Streams * (nint)Unsafe.Add(ref cell, i + 3) + 3) += Unsafe.Add(ref term, i + 3);
        }

        for (; i < terms.Length; i++)
            Unsafe.Add(ref firstSum, Streams * (nint)Unsafe.Add(ref cell, i)) += Unsafe.Add(ref term, i);
    }

    [MethodImpl(Simd.Hot)]
    private readonly double SumCell(int line)
    {
        using var rows = Scratch.ForIndices(store.Length);
        using var values = new Scratch(store.Length);
        SparseLine entries = store.Gather(line, rows.Indices, values.Span);
        if (Squares)
            Vectors.Multiply(entries.Values, entries.Values, values.Span);
        return SparseLines.Dot(entries, shift: 0, ref Simd.Start(vector, store.Length));
    }

    /// <summary>(a b - shift) . vector</summary>
    private readonly ref struct PairLoop(Centred a, Centred b, double shift, ReadOnlySpan<double> vector) : ILoop
    {
        private readonly Centred a = a;
        private readonly Centred b = b;
        private readonly ref double vector = ref Simd.Start(vector, vector.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V> => (a.At<V>(i) * b.At<V>(i) - V.Of(shift)) * V.Load(ref vector, i);
    }
}
