namespace L1Native.IO;

/// <summary>
/// The entries of SciPy's BSR and DIA matrices, which store a full array of small blocks or of diagonals. An entry's
/// place in the matrix follows from its place in that array.
/// </summary>
internal sealed class GridEntries(NpzArchive archive, NpyHeader grid, GridEntries.Locator locate) : Entries
{
    /// <summary>The column of the padding at a diagonal's ends, which the builder leaves out.</summary>
    public const int NoColumn = -1;

    private readonly long[] indices = new long[grid.Shape.Length];
    private NpyValues? valueSource;

    /// <summary>The place in the matrix of the array's entry with these indices.</summary>
    public delegate (int Row, int Column) Locator(long[] indices);

    public override long Count => (long)grid.Count;

    public override bool IsInMemory => false;

    public static GridEntries OfBlocks(NpzArchive archive, int rows, int columns)
    {
        NpyHeader grid = archive.Open("data").Header;
        if (
            grid.Shape is not [long blocks, > 0 and long height, > 0 and long width]
            || rows % height + columns % width != 0
        )
            throw new InvalidDataException("the blocks of the BSR matrix do not tile it.");

        // The blocks themselves are laid out as the entries of a CSR matrix are.
        var blockRows = new List<int>();
        var blockColumns = new List<int>();
        var layout = new NpzEntries(
            archive,
            SciPyFormat.CompressedRows,
            (int)(rows / height),
            (int)(columns / width),
            blocks
        );
        layout.Visit(EntryParts.Rows, (someRows, someColumns, _) =>
        {
            blockRows.AddRange(someRows);
            blockColumns.AddRange(someColumns);
        });

        return new GridEntries(archive, grid, at =>
            ((int)(blockRows[(int)at[0]] * height + at[1]), (int)(blockColumns[(int)at[0]] * width + at[2]))
        );
    }

    public static GridEntries OfDiagonals(NpzArchive archive, int rows, int columns)
    {
        NpyHeader grid = archive.Open("data").Header;
        if (grid.Shape is not [long diagonals, _])
            throw new InvalidDataException("the diagonals of the DIA matrix do not have two dimensions.");

        archive.RequireCount("offsets", diagonals);
        double[] offsets = new double[diagonals];
        archive.Values("offsets").Next(offsets);
        return new GridEntries(archive, grid, at =>
        {
            long column = at[1];
            double row = column - offsets[at[0]];
            return row >= 0 && row < rows && column < columns ? ((int)row, (int)column) : (0, NoColumn);
        });
    }

    protected override void StartPass(EntryParts parts)
    {
        Array.Clear(indices);
        valueSource = archive.Values("data");
    }

    protected override void ReadBatch(Span<int> rows, Span<int> columns, Span<double> values)
    {
        for (int k = 0; k < columns.Length; k++)
        {
            (int row, columns[k]) = locate(indices);
            if (!rows.IsEmpty)
                rows[k] = row;
            Advance();
        }

        valueSource!.Next(values);
    }

    /// <summary>Counts on like an odometer, whose fastest wheel depends on the array's order.</summary>
    private void Advance()
    {
        for (int wheel = 0; wheel < indices.Length; wheel++)
        {
            int axis = grid.Order == StorageOrder.ColumnMajor ? wheel : indices.Length - 1 - wheel;
            indices[axis]++;
            if (indices[axis] < grid.Shape[axis])
                return;
            indices[axis] = 0;
        }
    }
}
