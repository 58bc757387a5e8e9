using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace L1Native.Kernels;

/// <summary>
/// All the columns of a dense matrix, centred and rounded to 16 bits. A product with them reads a quarter of the
/// memory, and comes with a bound on each entry's error. They do not depend on a fold's weights, so folds share them.
/// </summary>
internal sealed class RoundedColumns
{
    /// <summary>What a product costs, as a share of an exact one.</summary>
    public const double CostShare = 0.25;

    /// <summary>The most that one rounding in single precision changes the largest entry by, in steps.</summary>
    private const double StepsPerRounding = short.MaxValue / (double)(1 << 24);

    /// <summary>The roundings of a term outside its own lane's sum: of both factors, and of the lanes' total.</summary>
    private const int OtherRoundings = 24;

    /// <summary>Memory is read fastest as several streams.</summary>
    private const int Streams = 4;

    private readonly CompactDenseLines memory = new();
    private readonly CompactLine[] lines;
    private readonly double[] centres;

    /// <summary>The data's units for each of a line's own.</summary>
    private readonly double[] sizes;

    /// <summary>Copies a store of columns, about their centres and in units of their sizes.</summary>
    /// <param name="store">The columns.</param>
    /// <param name="centres">A number near the middle of each column.</param>
    /// <param name="sizes">A positive number of about each column's spread.</param>
    /// <param name="marks">1 for the rows that products may involve, and 0 for the rest.</param>
    public RoundedColumns(LineStore store, double[] centres, double[] sizes, ReadOnlySpan<double> marks)
    {
        this.centres = centres;
        this.sizes = sizes;
        lines = new CompactLine[store.Count];
        for (int j = 0; j < lines.Length; j++)
            lines[j] = default(CompactLine) with { Words = memory.Reserve(store, j) };

        var job = new CopyJob(this, store, marks);
        ThreadTeam.Run(ref job, ThreadTeam.PartsFor(store.Entries, DenseStore<double>.EntriesPerThread));
    }

    private int WordsPerLine => lines[0].Words.Count;

    /// <summary>Writes the most that each term's product can be off, for each unit of the vector's 1-norm.</summary>
    [MethodImpl(Simd.Hot)]
    public void BoundErrors(ReadOnlySpan<ColumnTerm> terms, Span<double> errors)
    {
        double steps = 0.5 + StepsPerRounding * (WordsPerLine / Vector<int>.Count + OtherRoundings);
        for (int k = 0; k < terms.Length; k++)
        {
            (int j, _, double scale) = terms[k];
            errors[k] = j < 0 ? 0 : steps * CompactDenseLines.StepOf(lines[j]) * (sizes[j] * scale);
        }
    }

    /// <summary>Writes each term's inner product with a vector.</summary>
    [MethodImpl(Simd.Hot)]
    public void Multiply(ReadOnlySpan<ColumnTerm> terms, ReadOnlySpan<double> vector, Span<double> result)
    {
        using var room = Scratch.ForIndices(2 * WordsPerLine);
        using var products = new Scratch(lines.Length);
        Span<float> narrowed = MemoryMarshal.Cast<int, float>(room.Indices);
        double unit = Math.Max(Vectors.MaxAbs(vector), 1e-300);
        narrowed.Clear();
        FloatVectors.Narrow(1 / unit, vector, narrowed);

        var job = new DotJob(this, narrowed, products.Span);
        double entries = (double)lines.Length * WordsPerLine;
        ThreadTeam.Run(ref job, ThreadTeam.PartsFor(entries, DenseStore<double>.EntriesPerThread));

        double total = Vectors.Sum(vector);
        for (int k = 0; k < terms.Length; k++)
        {
            (int j, double centre, double scale) = terms[k];
            result[k] =
                j < 0
                    ? -centre * scale * total
                    : unit * products.Span[j] * (sizes[j] * scale) + (centres[j] - centre) * scale * total;
        }
    }

    private readonly ref struct CopyJob(RoundedColumns owner, LineStore store, ReadOnlySpan<double> marks)
        : IParallelJob
    {
        private readonly ReadOnlySpan<double> marks = marks;

        [MethodImpl(Simd.Hot)]
        public void Run(int part, int parts)
        {
            (int from, int to) = ThreadTeam.Share(store.Count, part, parts);
            for (int j = from; j < to; j++)
            {
                ref CompactLine line = ref owner.lines[j];
                line = owner.memory.Copy(store, j, owner.centres[j], 1 / owner.sizes[j], marks, line.Words);
                Interruption.CountEntries(store.Length);
            }
        }
    }

    private readonly ref struct DotJob(RoundedColumns owner, ReadOnlySpan<float> vector, Span<double> products)
        : IParallelJob
    {
        private readonly ReadOnlySpan<float> vector = vector;
        private readonly Span<double> products = products;

        [MethodImpl(Simd.Hot)]
        public void Run(int part, int parts)
        {
            (int from, int to) = ThreadTeam.Share(products.Length, part, parts);
            int gap = (to - from + Streams - 1) / Streams;
            for (int j = from; j < from + gap; j++)
            {
                // Past the end of the share, the last line stands in again.
                MultiplyFour(
                    j,
                    Math.Min(j + gap, to - 1),
                    Math.Min(j + 2 * gap, to - 1),
                    Math.Min(j + 3 * gap, to - 1)
                );
                Interruption.CountEntries((long)Streams * owner.WordsPerLine);
            }
        }

        [MethodImpl(Simd.Hot)]
        private void MultiplyFour(int first, int second, int third, int fourth)
        {
            CompactLine[] lines = owner.lines;
            int half = owner.WordsPerLine;
            ref float elements = ref Simd.Start(vector, 2 * half);
            var a = new LineSum(lines[first]);
            var b = new LineSum(lines[second]);
            var c = new LineSum(lines[third]);
            var d = new LineSum(lines[fourth]);
            for (nuint i = 0; i < (nuint)half; i += (nuint)Vector<int>.Count)
            {
                Vector<float> low = Vector.LoadUnsafe(ref elements, i);
                Vector<float> high = Vector.LoadUnsafe(ref elements, (nuint)half + i);
                a.Add(i, low, high);
                b.Add(i, low, high);
                c.Add(i, low, high);
                d.Add(i, low, high);
            }

            products[first] = lines[first].Unit * a.Total;
            products[second] = lines[second].Unit * b.Total;
            products[third] = lines[third].Unit * c.Total;
            products[fourth] = lines[fourth].Unit * d.Total;
        }
    }

    private ref struct LineSum
    {
        private readonly ref int words;
        private Vector<float> lows;
        private Vector<float> highs;

        [MethodImpl(Simd.Inline)]
        public LineSum(in CompactLine line) => words = ref line.Start;

        public readonly float Total
        {
            [MethodImpl(Simd.Inline)]
            get => Vector.Sum(lows + highs);
        }

        [MethodImpl(Simd.Inline)]
        public void Add(nuint i, Vector<float> low, Vector<float> high)
        {
            Prefetch.Ahead(ref Unsafe.Add(ref words, i));
            Vector<int> pair = Vector.LoadUnsafe(ref words, i);
            lows = Vector.MultiplyAddEstimate(PackedPass.Low(pair), low, lows);
            highs = Vector.MultiplyAddEstimate(PackedPass.High(pair), high, highs);
        }
    }
}
