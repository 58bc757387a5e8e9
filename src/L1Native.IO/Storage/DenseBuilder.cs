using System.Numerics;
using System.Runtime.CompilerServices;

namespace L1Native.IO;

/// <summary>Builds a column-major matrix of the kept rows from entries that come in either order.</summary>
internal static class DenseBuilder
{
    /// <summary>Rows are transposed in tiles that stay in the cache, and fill at least a cache line of each column.</summary>
    private const int TileEntries = 1 << 16, FewestTileRows = 8, LargestTile = 1 << 24;

    public static DenseOperator Build(int rows, int columns, StorageOrder order, NumberSource next, RowFilter filter, ReadOptions options) => options.SinglePrecision
        ? DenseOperator.FromBlocks(Fill<float>(rows, columns, order, next, filter, options), filter.Kept, columns, StorageOrder.ColumnMajor)
        : DenseOperator.FromBlocks(Fill<double>(rows, columns, order, next, filter, options), filter.Kept, columns, StorageOrder.ColumnMajor);

    private static ReadOnlyMemory<T>[] Fill<T>(int rows, int columns, StorageOrder order, NumberSource next, RowFilter filter, ReadOptions options)
        where T : unmanaged, INumberBase<T>
    {
        int height = filter.Kept;
        if (height == 0 || columns == 0) return [];
        Limits.RequireMemory((double)height * columns * Unsafe.SizeOf<T>());
        int width = Math.Clamp(options.BlockEntries / height, 1, columns);
        var blocks = new T[(columns - 1) / width + 1][];
        for (int b = 0; b < blocks.Length; b++) blocks[b] = Pile<T>.Allocate(Math.Min(width, columns - b * width) * height);
        if (order == StorageOrder.ColumnMajor) CopyColumns(blocks, rows, next, filter);
        else CopyRows(blocks, rows, columns, next, filter);
        return Array.ConvertAll(blocks, block => new ReadOnlyMemory<T>(block));
    }

    private static void CopyColumns<T>(T[][] blocks, int rows, NumberSource next, RowFilter filter) where T : unmanaged, INumberBase<T>
    {
        double[] tile = new double[Math.Min(rows, TileEntries)];
        foreach (T[] block in blocks)
        {
            for (int filled = 0; filled < block.Length;)
            {
                for (int first = 0; first < rows; first += tile.Length)
                {
                    Span<double> part = tile.AsSpan(0, Math.Min(tile.Length, rows - first));
                    next(part);
                    for (int i = 0; i < part.Length; i++)
                    {
                        if (filter.Keeps(first + i)) block[filled++] = T.CreateTruncating(part[i]);
                    }
                }
            }
        }
    }

    private static void CopyRows<T>(T[][] blocks, int rows, int columns, NumberSource next, RowFilter filter) where T : unmanaged, INumberBase<T>
    {
        int height = filter.Kept, tileRows = Math.Clamp(Math.Max(TileEntries / columns, Math.Min(FewestTileRows, LargestTile / columns)), 1, height);
        double[] tile = new double[tileRows * columns];
        for (int row = 0, done = 0; row < rows;)
        {
            int count = 0;
            for (; count < tileRows && row < rows; row++)
            {
                next(tile.AsSpan(count * columns, columns));
                if (filter.Keeps(row)) count++;
            }

            int column = 0;
            foreach (T[] block in blocks)
            {
                for (int start = 0; start < block.Length; start += height) Gather(tile.AsSpan(column++), columns, block.AsSpan(start + done, count));
            }

            done += count;
        }
    }

    private static void Gather<T>(ReadOnlySpan<double> tile, int stride, Span<T> column) where T : unmanaged, INumberBase<T>
    {
        for (int i = 0; i < column.Length; i++) column[i] = T.CreateTruncating(tile[i * stride]);
    }
}
