using L1Native.Blas;

namespace L1Native.Kernels;

/// <summary>
/// A sparse store's products on MKL. Its lines are cut into pieces, each a matrix of MKL's, which our own threads share
/// out, and between which a solve can stop. Vectors go through aligned copies, as for dense products.
/// </summary>
internal sealed unsafe class NativeSparse
{
    /// <summary>A piece this large takes under a millisecond, and hides the cost of its call.</summary>
    private const int LeastPieceEntries = 1 << 18;

    private readonly SparseStore store;
    private readonly List<Piece> pieces = [];

    public NativeSparse(BlasLibrary library, SparseStore store)
    {
        Library = library;
        this.store = store;
        for (int b = 0; b < store.Blocks.Length; b++)
            Cut(store.Blocks[b], store.Starts[b]);
    }

    public BlasLibrary Library { get; }

    private int Parts => Math.Clamp(pieces.Count, 1, ThreadTeam.PartsFor(store.Entries, LeastPieceEntries));

    /// <summary>
    /// MKL reads every line and subtracts nothing, so it suits unshifted products with most of the lines.
    /// </summary>
    public static bool Suits(SparseStore store, Shifts shifts, int linesRead) =>
        Backend.IsNative(NativeOperation.SparseProduct, store.Entries)
        && linesRead > store.Count / 2
        && Vectors.CountNonzeros(shifts.PerLine) + Vectors.CountNonzeros(shifts.PerElement) == 0;

    public void Dot(ReadOnlySpan<int> lines, ReadOnlySpan<double> vector, Span<double> result)
    {
        using var x = new Scratch(store.Length);
        using var all = new Scratch(store.Count);
        vector[..store.Length].CopyTo(x.Span);
        all.Span.Clear();

        var job = new DotJob(pieces, x.Start, all.Start);
        ThreadTeam.Run(ref job, Parts);
        for (int k = 0; k < result.Length; k++)
            result[k] = all.Start[LineStore.Chosen(lines, k)];
    }

    public void Sum(ReadOnlySpan<int> lines, ReadOnlySpan<double> coefficients, Span<double> result)
    {
        using var all = new Scratch(store.Count);
        all.Span.Clear();
        for (int k = 0; k < coefficients.Length; k++)
            all.Start[LineStore.Chosen(lines, k)] += coefficients[k];

        int length = store.Length;
        int parts = Math.Min(Parts, SparseProducts.MostParts(length));
        using var sums = new Scratch(parts * length);
        sums.Span.Clear();
        var job = new SumJob(pieces, all.Start, sums.Start, length);
        ThreadTeam.Run(ref job, parts);

        sums.Span[..length].CopyTo(result);
        for (int part = 1; part < parts; part++)
            Vectors.AddScaled(1, sums.Span.Slice(part * length, length), result);
    }

    private void Cut(SparseBlock block, int firstLine)
    {
        int[] pointers = block.Pointers;

        // MKL may pass over the whole result for each piece, so a piece has at least as many entries as that.
        int least = Math.Max(LeastPieceEntries, store.Length);
        int from = 0;
        for (int to = 1; to <= block.Count; to++)
        {
            int start = pointers[from];
            int entries = pointers[to] - start;
            if (entries == 0 || (entries < least && to < block.Count))
                continue;

            int[] ownPointers = Array.ConvertAll(pointers[from..(to + 1)], pointer => pointer - start);
            var matrix = new MklSparse(
                Library,
                store.Length,
                ownPointers,
                block.Indices.AsMemory(start, entries),
                block.Values.AsMemory(start, entries)
            );
            pieces.Add(new Piece(matrix, firstLine + from, entries));
            from = to;
        }
    }

    private sealed record Piece(MklSparse Matrix, int FirstLine, int Entries);

    private readonly struct DotJob(List<Piece> pieces, double* vector, double* results) : IParallelJob
    {
        public void Run(int part, int parts)
        {
            (int from, int to) = ThreadTeam.Share(pieces.Count, part, parts);
            for (int k = from; k < to; k++)
            {
                pieces[k].Matrix.Multiply(vector, results + pieces[k].FirstLine);
                Interruption.CountEntries(pieces[k].Entries);
            }
        }
    }

    private readonly struct SumJob(List<Piece> pieces, double* coefficients, double* sums, int length) : IParallelJob
    {
        public void Run(int part, int parts)
        {
            (int from, int to) = ThreadTeam.Share(pieces.Count, part, parts);
            for (int k = from; k < to; k++)
            {
                pieces[k].Matrix.AddTransposedProduct(coefficients + pieces[k].FirstLine, sums + part * length);
                Interruption.CountEntries(pieces[k].Entries);
            }
        }
    }
}
