using System.Numerics;
using System.Runtime.CompilerServices;

namespace L1Native.IO;

/// <summary>A column-major matrix of doubles or floats under construction, with room for some number of rows.</summary>
internal abstract class DenseBuilder(int capacity, int columns)
{
    /// <summary>Rows are transposed in tiles that stay in the cache, and fill at least a cache line of each column.</summary>
    private const int TileEntries = 1 << 15,
        FewestTileRows = 8,
        LargestTile = 1 << 24;

    public int Capacity => capacity;

    protected int Columns => columns;

    public static DenseBuilder Create(int capacity, int columns, ReadOptions options, bool hugePages = true) =>
        options.SinglePrecision
            ? new Typed<float>(capacity, columns, options, hugePages)
            : new Typed<double>(capacity, columns, options, hugePages);

    /// <summary>Builds the kept rows from entries that come in either order.</summary>
    public static DenseOperator Build(
        int rows,
        int columns,
        StorageOrder order,
        NumberSource next,
        RowFilter filter,
        ReadOptions options
    )
    {
        // With huge pages, the whole matrix would be in memory before any of a staged source is released.
        DenseBuilder builder = Create(rows, columns, options, hugePages: false);
        if (order == StorageOrder.ColumnMajor)
            builder.FillColumns(next);
        else
            builder.FillRows(next);
        return builder.Finish(rows, filter);
    }

    /// <summary>Stores whole rows. Threads may store different rows at the same time.</summary>
    public abstract void SetRows(int firstRow, ReadOnlySpan<double> entries);

    /// <summary>Closes the gaps of dropped and unused rows, in place.</summary>
    public abstract DenseOperator Finish(int rows, RowFilter filter);

    protected abstract void FillColumns(NumberSource next);

    private void FillRows(NumberSource next)
    {
        if (capacity == 0 || columns == 0)
            return;
        int tileRows = Math.Clamp(
            Math.Max(TileEntries / columns, Math.Min(FewestTileRows, LargestTile / columns)),
            1,
            capacity
        );
        double[] tile = new double[tileRows * columns];
        for (int row = 0; row < capacity; row += tileRows)
        {
            int count = Math.Min(tileRows, capacity - row);
            for (int i = 0; i < count; i++)
                next(tile.AsSpan(i * columns, columns));
            SetRows(row, tile.AsSpan(0, count * columns));
        }
    }

    private sealed class Typed<T> : DenseBuilder
        where T : unmanaged, INumberBase<T>
    {
        private readonly T[][] blocks = [];

        public Typed(int capacity, int columns, ReadOptions options, bool hugePages)
            : base(capacity, columns)
        {
            if (capacity == 0 || columns == 0)
                return;
            Limits.RequireMemory((double)capacity * columns * Unsafe.SizeOf<T>());
            int width = Math.Clamp(options.BlockEntries / capacity, 1, columns);
            blocks = new T[(columns - 1) / width + 1][];
            for (int b = 0; b < blocks.Length; b++)
                blocks[b] = LargeArrays.Allocate<T>(Math.Min(width, columns - b * width) * capacity, hugePages);
            foreach (T[] block in hugePages ? blocks : [])
                LargeArrays.Touch(block, options.Threads);
        }

        public override void SetRows(int firstRow, ReadOnlySpan<double> entries)
        {
            if (entries.IsEmpty)
                return;
            int column = 0,
                count = entries.Length / Columns;
            foreach (T[] block in blocks)
            {
                for (int start = 0; start < block.Length; start += Capacity)
                    Gather(entries[column++..], Columns, block.AsSpan(start + firstRow, count));
            }
        }

        public override DenseOperator Finish(int rows, RowFilter filter)
        {
            var kept = new ReadOnlyMemory<T>[blocks.Length];
            for (int b = 0; b < blocks.Length; b++)
                kept[b] = blocks[b]
                    .AsMemory(0, filter.Kept == Capacity ? blocks[b].Length : Compact(blocks[b], rows, filter));
            return kept is ReadOnlyMemory<float>[] floats
                ? DenseOperator.FromBlocks(floats, filter.Kept, Columns, StorageOrder.ColumnMajor)
                : DenseOperator.FromBlocks(
                    (ReadOnlyMemory<double>[])(object)kept,
                    filter.Kept,
                    Columns,
                    StorageOrder.ColumnMajor
                );
        }

        protected override void FillColumns(NumberSource next)
        {
            double[] tile = new double[blocks.Length == 0 ? 0 : Math.Min(blocks[0].Length, TileEntries)];
            foreach (T[] block in blocks)
            {
                for (int done = 0; done < block.Length; done += tile.Length)
                {
                    int count = Math.Min(tile.Length, block.Length - done);
                    next(tile.AsSpan(0, count));
                    Gather(tile, 1, block.AsSpan(done, count));
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static void Gather(ReadOnlySpan<double> entries, int stride, Span<T> column)
        {
            for (int i = 0; i < column.Length; i++)
                column[i] = T.CreateTruncating(entries[i * stride]);
        }

        private int Compact(T[] block, int rows, RowFilter filter)
        {
            int length = 0;
            for (int start = 0; start < block.Length; start += Capacity)
            {
                for (int row = 0, end; row < rows; row = end + 1)
                {
                    end = filter.NextDropped(row);
                    block.AsSpan(start + row, end - row).CopyTo(block.AsSpan(length));
                    length += end - row;
                }
            }

            return length;
        }
    }
}
