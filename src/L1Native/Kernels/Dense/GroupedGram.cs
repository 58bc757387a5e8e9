using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>
/// Each row's group or -1, its weight, and its entry in one more column that the matrix does not hold.
/// </summary>
internal sealed record GroupedRows(int[] Groups, double[] Weights, double[] LastColumn);

/// <summary>
/// A weighted Gram matrix for each group of a dense matrix's rows, from one sweep over them. A stretch of rows is
/// sorted into a block for each group, and each block's Gram matrix is added to its group's.
/// </summary>
internal sealed class GroupedGram
{
    /// <summary>
    /// A stretch stays within 8 MB, so that its blocks are still in the cache when they are multiplied.
    /// </summary>
    private const int MostStretchEntries = 1 << 20;

    /// <summary>A block's rows, on average. Chance then seldom takes one beyond two of the tiles' depths.</summary>
    private const int BlockRows = 7 * Tiles.Depth / 4;

    private readonly LineStore store;
    private readonly bool byColumn;
    private readonly ColumnTerm[] terms;
    private readonly GroupedRows rows;
    private readonly double[][] triangles;

    /// <summary>The terms as they read a block, followed by the last column.</summary>
    private readonly ColumnTerm[] blockTerms;

    /// <summary>The stretch's rows, group after group.</summary>
    private readonly int[] sortedRows;

    /// <summary>Where each group starts among the sorted rows, and then their number.</summary>
    private readonly int[] starts;

    /// <summary>The blocks lie end to end, each in the store's own order.</summary>
    private readonly double[] blocks;

    /// <summary>Where the stretch starts.</summary>
    private int firstRow;

    /// <summary>Each group's sums go to its own lower triangle, packed row after row.</summary>
    public GroupedGram(LineStore store, bool byColumn, ColumnTerm[] terms, GroupedRows rows, double[][] triangles)
    {
        this.store = store;
        this.byColumn = byColumn;
        this.terms = terms;
        this.rows = rows;
        this.triangles = triangles;

        blockTerms = new ColumnTerm[terms.Length + 1];
        for (int k = 0; k < terms.Length; k++)
            blockTerms[k] = terms[k].IsStored ? terms[k] with { Source = k } : terms[k];
        blockTerms[^1] = new ColumnTerm(terms.Length, 0, 1);

        // However wide the rows are, a block has enough of them to repay adding up its Gram matrix.
        int cachedRows = Math.Max(MostStretchEntries / Order, triangles.Length * Tiles.Depth / 2);
        int stretch = Math.Min(triangles.Length * BlockRows, cachedRows);
        sortedRows = new int[Math.Min(stretch, rows.Groups.Length)];
        starts = new int[triangles.Length + 1];
        blocks = new double[sortedRows.Length * Order];
    }

    private int Order => blockTerms.Length;

    /// <summary>Adds the lower triangle of a square matrix to a packed one.</summary>
    public static void AddTriangle(ReadOnlySpan<double> square, int order, Span<double> triangle)
    {
        for (int i = 0; i < order; i++)
            Vectors.AddScaled(1, square.Slice(i * order, i + 1), triangle.Slice(i * (i + 1) / 2, i + 1));
    }

    /// <summary>
    /// Adds the rows from <paramref name="first"/> up to <paramref name="end"/> to their groups' sums.
    /// </summary>
    public void Add(int first, int end)
    {
        for (int row = first; row < end; row += sortedRows.Length)
        {
            SortRows(row, Math.Min(end, row + sortedRows.Length));
            double entries = (double)starts[^1] * Order;

            Interruption.CountEntries((long)entries);
            var copy = new CopyJob(this);
            ThreadTeam.Run(ref copy, ThreadTeam.PartsFor(entries, DenseStore<double>.EntriesPerThread));

            var multiply = new MultiplyJob(this);
            int parts = ThreadTeam.PartsFor(entries * Order / 2, Tiles.ProductsPerThread);
            ThreadTeam.Run(ref multiply, Math.Min(parts, triangles.Length));
        }
    }

    /// <summary>A counting sort, which leaves out the rows that are in no group.</summary>
    private void SortRows(int first, int end)
    {
        firstRow = first;
        int[] groups = rows.Groups;
        Array.Clear(starts);
        for (int row = first; row < end; row++)
        {
            if (groups[row] >= 0)
                starts[groups[row]]++;
        }

        for (int group = 1; group < starts.Length; group++)
            starts[group] += starts[group - 1];

        // Filling each group from its end moves that mark back to its start.
        for (int row = end - 1; row >= first; row--)
        {
            if (groups[row] >= 0)
                sortedRows[--starts[groups[row]]] = row;
        }
    }

    private void Copy<T>(DenseStore<T> source, int part, int parts)
        where T : unmanaged
    {
        (int from, int to) = ThreadTeam.Share(byColumn ? Order : starts[^1], part, parts);
        for (int line = from; line < to; line++)
        {
            if (!byColumn)
                CopyRow(source.Line(sortedRows[line]), line);
            else if (line == terms.Length)
                CopyColumn<double>(rows.LastColumn, line);
            else if (terms[line].IsStored)
                CopyColumn(source.Line(terms[line].Source), line);
        }
    }

    private void Copy(InteractionStore source, int part, int parts)
    {
        (int from, int to) = ThreadTeam.Share(Order, part, parts);
        using var entries = new Scratch(Math.Min(sortedRows.Length, source.Length - firstRow));
        for (int line = from; line < to; line++)
        {
            if (line == terms.Length)
            {
                CopyColumn<double>(rows.LastColumn, line);
            }
            else if (terms[line].IsStored)
            {
                source.Write(terms[line].Source, firstRow, entries.Span);
                CopyColumn<double>(entries.Span, line, firstRow);
            }
        }
    }

    /// <summary>Takes the column's entries from a given row on.</summary>
    [MethodImpl(Simd.Hot)]
    private void CopyColumn<T>(ReadOnlySpan<T> column, int k, int start = 0)
        where T : unmanaged
    {
        ref T entries = ref Unsafe.AsRef(in column[0]);
        for (int group = 0; group < triangles.Length; group++)
        {
            ReadOnlySpan<int> members = RowsOf(group);
            Span<double> copy = blocks.AsSpan(starts[group] * Order + k * members.Length, members.Length);
            for (int i = 0; i < members.Length; i++)
                copy[i] = Scalar.Load(ref entries, members[i] - start).Raw;
        }
    }

    [MethodImpl(Simd.Hot)]
    private void CopyRow<T>(ReadOnlySpan<T> row, int place)
        where T : unmanaged
    {
        ref T entries = ref Unsafe.AsRef(in row[0]);
        Span<double> copy = blocks.AsSpan(place * Order, Order);
        for (int k = 0; k < terms.Length; k++)
        {
            if (terms[k].IsStored)
                copy[k] = Scalar.Load(ref entries, terms[k].Source).Raw;
        }

        copy[^1] = rows.LastColumn[sortedRows[place]];
    }

    private void Multiply(int group)
    {
        ReadOnlySpan<int> members = RowsOf(group);
        if (members.IsEmpty)
            return;

        using var weights = new Scratch(members.Length);
        Vectors.Gather(members, rows.Weights, weights.Span);

        ReadOnlyMemory<double> entries = blocks.AsMemory(starts[group] * Order, members.Length * Order);
        DenseStore<double> block = byColumn
            ? new([entries], Order, members.Length)
            : new([entries], members.Length, Order);
        using var square = new Scratch(Order * Order);
        block.Gram(byColumn, blockTerms, 0, weights.Span, square.Span, Order);
        AddTriangle(square.Span, Order, triangles[group]);
    }

    private ReadOnlySpan<int> RowsOf(int group) => sortedRows.AsSpan(starts[group]..starts[group + 1]);

    private readonly struct CopyJob(GroupedGram owner) : IParallelJob
    {
        public void Run(int part, int parts)
        {
            if (owner.store is InteractionStore products)
                owner.Copy(products, part, parts);
            else if (owner.store is DenseStore<float> singles)
                owner.Copy(singles, part, parts);
            else
                owner.Copy((DenseStore<double>)owner.store, part, parts);
        }
    }

    /// <summary>One thread sums a whole block, so the result is the same on any number of them.</summary>
    private readonly struct MultiplyJob(GroupedGram owner) : IParallelJob
    {
        public void Run(int part, int parts)
        {
            using var scope = new ComputeScope(threads: 1, ComputeScope.Backend);
            for (int group = part; group < owner.triangles.Length; group += parts)
                owner.Multiply(group);
        }
    }
}
