using System.Numerics;
using System.Runtime.CompilerServices;

namespace L1Native.IO;

/// <summary>A column-major matrix of doubles or floats under construction, with room for some number of rows.</summary>
internal abstract class DenseBuilder(int capacity, int columns)
{
    /// <summary>Entries pass through a tile of about this size, which stays in the cache.</summary>
    private const int TileEntries = 1 << 15;

    /// <summary>A tile of so many rows fills at least a cache line of each column.</summary>
    private const int FewestTileRows = 8;

    /// <summary>Very wide rows get fewer than <see cref="FewestTileRows"/>, to bound the tile's memory.</summary>
    private const int MostTileEntries = 1 << 24;

    /// <summary>When the matrix takes up its memory.</summary>
    private enum Paging
    {
        /// <summary>From the start, in huge pages, which are the quickest to fill.</summary>
        AtOnce,

        /// <summary>In small pages as it is filled, so that a staged source can shrink while it grows.</summary>
        AsFilled,
    }

    public int Capacity => capacity;

    protected int Columns => columns;

    protected bool IsEmpty => capacity == 0 || columns == 0;

    /// <summary>Makes room for rows that the caller stores with <see cref="SetRows"/>.</summary>
    public static DenseBuilder Create(int capacity, int columns, ReadOptions options) =>
        Create(capacity, columns, options, Paging.AtOnce);

    /// <summary>Builds the kept rows from entries that come in either order.</summary>
    public static DenseOperator Build(
        int rows,
        int columns,
        StorageOrder order,
        NumberSource next,
        RowFilter filter,
        Imputer? imputer,
        ReadOptions options
    )
    {
        DenseBuilder builder = Create(rows, columns, options, Paging.AsFilled);
        if (order == StorageOrder.ColumnMajor)
            builder.FillByColumns(next);
        else
            builder.FillByRows(next);
        return builder.Finish(rows, filter, imputer);
    }

    /// <summary>Stores whole rows. Threads may store different rows at the same time.</summary>
    public abstract void SetRows(int firstRow, ReadOnlySpan<double> entries);

    /// <summary>Closes the gaps of dropped and unused rows and imputes, both in place.</summary>
    public abstract DenseOperator Finish(int rows, RowFilter filter, Imputer? imputer);

    protected abstract void FillByColumns(NumberSource next);

    private static DenseBuilder Create(int capacity, int columns, ReadOptions options, Paging paging) =>
        options.SinglePrecision
            ? new Typed<float>(capacity, columns, options, paging)
            : new Typed<double>(capacity, columns, options, paging);

    private void FillByRows(NumberSource next)
    {
        if (IsEmpty)
            return;

        int tileRows = RowsInTile();
        double[] tile = new double[tileRows * columns];
        for (int firstRow = 0; firstRow < capacity; firstRow += tileRows)
        {
            int count = Math.Min(tileRows, capacity - firstRow);
            for (int i = 0; i < count; i++)
                next(tile.AsSpan(i * columns, columns));
            SetRows(firstRow, tile.AsSpan(0, count * columns));
        }
    }

    private int RowsInTile()
    {
        int fewest = Math.Min(FewestTileRows, MostTileEntries / columns);
        int wanted = Math.Max(TileEntries / columns, fewest);
        return Math.Clamp(wanted, 1, capacity);
    }

    private sealed class Typed<T> : DenseBuilder
        where T : unmanaged, INumberBase<T>
    {
        /// <summary>Each block holds whole columns, because one array may be too short for the matrix.</summary>
        private readonly T[][] blocks;
        private readonly ReadOptions options;
        private readonly CancellationToken token;

        public Typed(int capacity, int columns, ReadOptions options, Paging paging)
            : base(capacity, columns)
        {
            this.options = options;
            token = options.CancellationToken;
            blocks = IsEmpty ? [] : AllocateBlocks(paging);
        }

        public override void SetRows(int firstRow, ReadOnlySpan<double> entries)
        {
            if (entries.IsEmpty)
                return;

            token.ThrowIfCancellationRequested();
            int rows = entries.Length / Columns;
            int column = 0;
            foreach (T[] block in blocks)
            {
                for (int columnStart = 0; columnStart < block.Length; columnStart += Capacity)
                {
                    Gather(entries[column..], stride: Columns, block.AsSpan(columnStart + firstRow, rows));
                    column++;
                }
            }
        }

        public override DenseOperator Finish(int rows, RowFilter filter, Imputer? imputer)
        {
            bool hasGaps = filter.Kept != Capacity;
            var kept = new ReadOnlyMemory<T>[blocks.Length];
            for (int b = 0; b < blocks.Length; b++)
                kept[b] = blocks[b].AsMemory(0, hasGaps ? CloseGaps(blocks[b], rows, filter) : blocks[b].Length);

            int[][] markers = imputer?.Complete(filter.Kept, column => ColumnAt(column, filter.Kept)) ?? [];
            if (markers.Length > 0)
                kept = [.. kept, .. MarkerBlocks(markers, filter.Kept)];

            int width = Columns + markers.Length;
            if (kept is ReadOnlyMemory<float>[] floats)
                return DenseOperator.FromBlocks(floats, filter.Kept, width, StorageOrder.ColumnMajor);
            var doubles = (ReadOnlyMemory<double>[])(object)kept;
            return DenseOperator.FromBlocks(doubles, filter.Kept, width, StorageOrder.ColumnMajor);
        }

        protected override void FillByColumns(NumberSource next)
        {
            if (IsEmpty)
                return;

            double[] tile = new double[Math.Min(blocks[0].Length, TileEntries)];
            foreach (T[] block in blocks)
            {
                for (int done = 0; done < block.Length; done += tile.Length)
                {
                    int count = Math.Min(tile.Length, block.Length - done);
                    token.ThrowIfCancellationRequested();
                    next(tile.AsSpan(0, count));
                    Gather(tile, stride: 1, block.AsSpan(done, count));
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static void Gather(ReadOnlySpan<double> entries, int stride, Span<T> column)
        {
            for (int i = 0; i < column.Length; i++)
                column[i] = T.CreateTruncating(entries[i * stride]);
        }

        /// <summary>A column, once every column has so many rows and no room to spare.</summary>
        private StoredColumn<T> ColumnAt(int column, int rows)
        {
            if (IsEmpty)
                return new StoredColumn<T>(Memory<T>.Empty);

            (int block, int place) = Math.DivRem(column, blocks[0].Length / Capacity);
            return new StoredColumn<T>(blocks[block].AsMemory(place * rows, rows));
        }

        private IEnumerable<ReadOnlyMemory<T>> MarkerBlocks(int[][] markers, int rows)
        {
            var matrix = new Typed<T>(rows, markers.Length, options, Paging.AtOnce);
            for (int marker = 0; marker < markers.Length; marker++)
            {
                Span<T> column = matrix.ColumnAt(marker, rows).Values.Span;
                column.Clear();
                foreach (int row in markers[marker])
                    column[row] = T.One;
            }

            return matrix.blocks.Select(block => (ReadOnlyMemory<T>)block);
        }

        private T[][] AllocateBlocks(Paging paging)
        {
            Limits.RequireMemory((double)Capacity * Columns * Unsafe.SizeOf<T>());

            int blockColumns = Math.Clamp(options.BlockEntries / Capacity, 1, Columns);
            var result = new T[(Columns - 1) / blockColumns + 1][];
            for (int b = 0; b < result.Length; b++)
            {
                int length = Math.Min(blockColumns, Columns - b * blockColumns) * Capacity;
                result[b] =
                    paging == Paging.AtOnce
                        ? LargeArrays.AllocateResident<T>(length, options)
                        : LargeArrays.AllocateInSmallPages<T>(length);
            }

            return result;
        }

        /// <summary>Moves each run of kept rows to the front of the block. Returns the entries that are left.</summary>
        private int CloseGaps(T[] block, int rows, RowFilter filter)
        {
            int length = 0;
            for (int columnStart = 0; columnStart < block.Length; columnStart += Capacity)
            {
                token.ThrowIfCancellationRequested();
                int runStart = 0;
                while (runStart < rows)
                {
                    int runEnd = filter.NextDropped(runStart);
                    block.AsSpan(columnStart + runStart, runEnd - runStart).CopyTo(block.AsSpan(length));
                    length += runEnd - runStart;
                    runStart = runEnd + 1;
                }
            }

            return length;
        }
    }
}
