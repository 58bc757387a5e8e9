using System.Runtime.InteropServices;

namespace L1Native.IO;

/// <summary>A Matrix Market file. Memory grows with the entries found, never with those that are promised.</summary>
internal sealed class MarketData : ParsedData
{
    private readonly MarketHeader header;
    private readonly MarketSymmetry symmetry;

    /// <summary>Null where entries come with their places.</summary>
    private readonly MarketArrayCursor? arrayCursor;

    /// <summary>The values of a general array. Every other kind of file goes to <see cref="entries"/>.</summary>
    private readonly NumberPile? denseValues;

    private readonly StagedEntries entries = new();
    private long entriesFound;
    private Triangle listedTriangle = Triangle.Unknown;

    private MarketData(ReadContext context, MarketHeader header)
        : base(context)
    {
        this.header = header;
        symmetry = header.Banner.Symmetry;
        Rows = header.Rows;

        bool isArray = header.Banner.Layout == MarketLayout.Array;
        if (isArray)
            arrayCursor = new MarketArrayCursor(header.Rows, symmetry);
        if (isArray && symmetry == MarketSymmetry.General)
        {
            denseValues = new NumberPile(context.Options.SinglePrecision);
            WatchRounding(header.Columns, StorageOrder.ColumnMajor);
        }
    }

    private enum Triangle
    {
        Unknown,
        Lower,
        Upper,
    }

    private string ExpectedEntries => Invariant($"expected {header.Entries} entries, as line {header.Line} says");

    public static MarketData Read(ReadContext context, TextSource text)
    {
        context.RequireNoColumnOptions();
        var header = MarketHeader.Read(context, text.Head);
        var data = new MarketData(context, header);

        text.SkipTo(header.Line + 1);
        new ChunkPipeline(text, () => new MarketParser(data, header)).Run(context.Options.Threads);
        data.RequireAllEntries();
        return data;
    }

    /// <summary>Takes a chunk's entries in the file's order, and checks what depends on earlier entries.</summary>
    public void Add(MarketParser chunk)
    {
        for (int k = 0; k < chunk.Lines.Count; k++)
        {
            CountEntry(chunk.Lines[k]);
            if (arrayCursor is not null)
            {
                chunk.Rows[k] = arrayCursor.Row;
                chunk.Columns[k] = arrayCursor.Column;
                arrayCursor.Advance();
            }

            if (double.IsNaN(chunk.Values[k]))
                AddGap(chunk.Rows[k], chunk.Columns[k], chunk.Lines[k]);
            if (symmetry != MarketSymmetry.General)
                Mirror(chunk, k);
        }

        Store(chunk);
    }

    public override DataSchema Describe(RowFilter filter) =>
        UnnamedSchema(header.Columns, filter, isSparse: denseValues is null);

    public override MatrixOperator Build(DataSchema schema, RowFilter filter, Imputer? imputer)
    {
        RequireColumns(header.Columns, schema);
        if (denseValues is null)
            return SparseBuilder.Build(Context, entries, header.Columns, filter, imputer);

        NumberSource values = denseValues.Drain();
        return DenseBuilder.Build(
            Rows,
            header.Columns,
            StorageOrder.ColumnMajor,
            values,
            filter,
            imputer,
            Context.Options
        );
    }

    private void AddGap(int row, int column, long line)
    {
        if (!Context.Accepts(double.NaN, column))
            throw Context.Fault(Context.WhyUnusable(double.NaN), line);
        if (Context.DropsGapIn(column))
            Gaps.Add(row, column);
    }

    private void CountEntry(long line)
    {
        entriesFound++;
        if (entriesFound > header.Entries)
            throw Context.Fault(ExpectedEntries + ", but there are more.", line);
    }

    private void RequireAllEntries()
    {
        if (entriesFound != header.Entries)
            throw Context.Fault(Invariant($"the file is truncated: {ExpectedEntries}, but found {entriesFound}."));
    }

    /// <summary>Appends the mirror image of the chunk's entry k, unless that is on the diagonal.</summary>
    private void Mirror(MarketParser chunk, int k)
    {
        int row = chunk.Rows[k];
        int column = chunk.Columns[k];
        double value = chunk.Values[k];
        bool isSkew = symmetry == MarketSymmetry.SkewSymmetric;
        if (row == column)
        {
            if (isSkew && value != 0)
                throw Context.Fault("a skew-symmetric matrix has only zeros on its diagonal.", chunk.Lines[k]);
            return;
        }

        RequireOneTriangle(row > column ? Triangle.Lower : Triangle.Upper, chunk.Lines[k]);
        if (double.IsNaN(value))
            AddGap(row: column, column: row, chunk.Lines[k]);
        chunk.Rows.Add(column);
        chunk.Columns.Add(row);
        chunk.Values.Add(isSkew ? -value : value);
    }

    private void RequireOneTriangle(Triangle triangle, long line)
    {
        if (listedTriangle == Triangle.Unknown)
            listedTriangle = triangle;
        if (triangle == listedTriangle)
            return;
        throw Context.Fault(
            "a symmetric file lists one triangle, but this has entries in both. Mark it as general.",
            line
        );
    }

    private void Store(MarketParser chunk)
    {
        if (denseValues is not null)
        {
            Rounding?.Watch(CollectionsMarshal.AsSpan(chunk.Values));
            denseValues.Add(CollectionsMarshal.AsSpan(chunk.Values));
            return;
        }

        entries.Rows.Add(CollectionsMarshal.AsSpan(chunk.Rows));
        entries.Columns.Add(CollectionsMarshal.AsSpan(chunk.Columns));
        entries.Values.Add(CollectionsMarshal.AsSpan(chunk.Values));
    }
}
