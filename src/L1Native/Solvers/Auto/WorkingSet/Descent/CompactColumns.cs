using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// One working column, as coordinate descent sees it: its copy, plus a constant times the root weights.
/// </summary>
internal struct CompactColumn
{
    public CompactLine Line;
    public double Constant;
}

/// <summary>
/// The working columns in low precision, under the roots of a model's row weights, so that the model's curvature
/// between two moves is the plain inner product of their images.
/// Constants stay apart from the copies, so sparse columns stay sparse when they are centred.
/// </summary>
internal sealed class CompactColumns(WorkingColumns columns, int rows)
{
    /// <summary>
    /// A weight is raised to this share of the largest, which keeps products clear of slow subnormals.
    /// </summary>
    private const double LeastWeightShare = 1e-12;

    /// <summary>The least share of the copies that repays handing it to another thread.</summary>
    private const double WordsPerThread = 50_000;

    /// <summary>The columns that a thread takes at a time. Their results fill a cache line.</summary>
    private const int RunLength = CacheLine.Doubles;

    /// <summary>The copies may take this share of the machine's memory.</summary>
    private const double MostMemoryShare = 0.25;

    private readonly CompactLines lines = CompactLines.For(columns.Selection.Store!);
    private readonly double[] roots = BufferPool.Zeros<double>(rows);
    private readonly double[] inverseRoots = BufferPool.Zeros<double>(rows);
    private readonly ArraySegment<float> constantImage = FloatVectors.Allocate(rows);
    private CompactColumn[] known = [];

    /// <summary>How many columns have copies.</summary>
    private int count;

    public double TotalWeight { get; private set; }

    public ReadOnlySpan<double> Roots => roots;

    /// <summary>Each row's inverse root weight, or 0 if it has none.</summary>
    public ReadOnlySpan<double> InverseRoots => inverseRoots;

    public CompactLines Lines => lines;

    /// <summary>Whether a set's columns can be read one by one, and there is room for their copies.</summary>
    public static bool CanCopy(WorkingColumns columns) =>
        columns.AllowsCoordinateSteps
        && CompactLines.BytesFor(columns.Entries, columns.IsSparse) <= MostMemoryShare * MachineMemory.Bytes;

    public void Reweigh(ReadOnlySpan<double> weights)
    {
        Simd.Sum(new RootLoop(weights, LeastWeightShare * Vectors.MaxAbs(weights), roots, inverseRoots), rows);
        TotalWeight = Vectors.SquaredNorm(roots);
        FloatVectors.Narrow(TotalWeight > 0 ? 1 / Math.Sqrt(TotalWeight) : 0, roots, constantImage);
        ForgetCopies();
    }

    /// <summary>
    /// Copies the columns that lack copies: those that have joined the set, or all after new weights.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public void Extend()
    {
        if (known.Length < columns.Count)
            Array.Resize(ref known, columns.Count + columns.Count / 2);

        ColumnSelection chosen = columns.Selection;
        long wordsBefore = lines.UsedWords;
        for (int k = count; k < columns.Count; k++)
        {
            ArraySegment<int> words = chosen.Scales[k] == 0 ? default : lines.Reserve(chosen.Store!, chosen.Sources[k]);
            known[k] = new CompactColumn
            {
                Line = default(CompactLine) with { Words = words },
                Constant = chosen.Constants[k],
            };
        }

        var job = new CopyJob(this, count, columns.Count);
        ThreadTeam.Run(ref job, ThreadTeam.PartsFor(lines.UsedWords - wordsBefore, WordsPerThread));
        count = columns.Count;
    }

    /// <summary>Writes each column's inner product with an image.</summary>
    public void Multiply(ReadOnlySpan<float> image, Span<double> products)
    {
        var job = new MultiplyJob(this, image, Total(image), products);
        ThreadTeam.Run(ref job, ThreadTeam.PartsFor(lines.UsedWords, WordsPerThread));
    }

    /// <summary>Keeps the columns at the given positions, which ascend.</summary>
    [MethodImpl(Simd.Hot)]
    public void Retain(ReadOnlySpan<int> positions)
    {
        Extend();
        long keptWords = 0;
        for (int k = 0; k < positions.Length; k++)
        {
            known[k] = known[positions[k]];
            keptWords += known[k].Line.Words.Count;
        }

        count = positions.Length;
        // The copies start again once those of dismissed columns take most of their memory.
        if (2 * keptWords < lines.UsedWords)
            ForgetCopies();
    }

    [MethodImpl(Simd.Inline)]
    public ref readonly CompactColumn At(int k) => ref known[k];

    /// <summary>The inner product of an image with that of the constant 1.</summary>
    public double Total(ReadOnlySpan<float> image) => Math.Sqrt(TotalWeight) * FloatVectors.Dot(constantImage, image);

    /// <summary>Adds the image of a constant.</summary>
    public void AddConstant(double constant, Span<float> image) =>
        FloatVectors.AddScaled(constant * Math.Sqrt(TotalWeight), constantImage, image);

    /// <summary>Adds the image of a move on a few columns.</summary>
    [MethodImpl(Simd.Hot)]
    public void AddColumns(ReadOnlySpan<double> moves, double factor, Span<float> image)
    {
        using var room = Scratch.ForIndices(moves.Length);
        double constant = 0;
        foreach (int k in room.Indices[..Vectors.ListNonzeros(moves, room.Indices)])
        {
            ref readonly CompactColumn column = ref At(k);
            if (column.Line.Words.Count > 0)
                lines.Add(column.Line, factor * moves[k], image);
            constant += factor * moves[k] * column.Constant;
        }

        AddConstant(constant, image);
    }

    private void ForgetCopies()
    {
        lines.Clear();
        count = 0;
    }

    [MethodImpl(Simd.Inline)]
    private void Copy(int k)
    {
        ColumnSelection chosen = columns.Selection;
        ref CompactLine line = ref known[k].Line;
        Interruption.CountEntries(line.Words.Count);
        if (line.Words.Count > 0)
            line = lines.Copy(chosen.Store!, chosen.Sources[k], chosen.Shifts[k], chosen.Scales[k], roots, line.Words);
    }

    /// <summary>Parts take runs of columns in turn, since long columns tend to lie together.</summary>
    private readonly struct CopyJob(CompactColumns owner, int from, int to) : IParallelJob
    {
        [MethodImpl(Simd.Hot)]
        public void Run(int part, int parts)
        {
            for (int start = from + part * RunLength; start < to; start += parts * RunLength)
            {
                for (int k = start; k < Math.Min(start + RunLength, to); k++)
                    owner.Copy(k);
            }
        }
    }

    private readonly ref struct MultiplyJob(
        CompactColumns owner,
        ReadOnlySpan<float> image,
        double total,
        Span<double> products
    ) : IParallelJob
    {
        private readonly ReadOnlySpan<float> image = image;
        private readonly Span<double> products = products;

        [MethodImpl(Simd.Hot)]
        public void Run(int part, int parts)
        {
            for (int start = part * RunLength; start < products.Length; start += parts * RunLength)
            {
                for (int k = start; k < Math.Min(start + RunLength, products.Length); k++)
                {
                    ref readonly CompactColumn column = ref owner.At(k);
                    double ofLine = column.Line.Words.Count > 0 ? owner.Lines.Dot(column.Line, image) : 0;
                    Interruption.CountEntries(column.Line.Words.Count);
                    products[k] = ofLine + column.Constant * total;
                }
            }
        }
    }

    /// <summary>Writes the root weights and their inverses.</summary>
    private readonly ref struct RootLoop(
        ReadOnlySpan<double> weights,
        double least,
        Span<double> roots,
        Span<double> inverses
    ) : ILoop
    {
        private readonly ref double weights = ref Simd.Start(weights, weights.Length);
        private readonly ref double roots = ref Simd.Start<double>(roots, weights.Length);
        private readonly ref double inverses = ref Simd.Start<double>(inverses, weights.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V weight = V.Load(ref weights, i);
            V root = V.IfZero(weight, default, V.Sqrt(V.Max(weight, V.Of(least))));

            V.Store(V.IfZero(root, default, V.Of(1) / root), ref inverses, i);
            V.Store(root, ref roots, i);
            return default;
        }
    }
}
