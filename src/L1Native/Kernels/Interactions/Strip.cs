using System.Numerics;
using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>
/// Neighbouring columns that share one product of numbers. Without categories it is that one column. With them it has
/// a column, or cell, for each combination of their levels, which holds the product in those rows alone.
/// </summary>
/// <param name="FirstLine">The place of its first column in the matrix.</param>
/// <param name="Numbers">The places of its factors among the matrix's columns of numbers.</param>
/// <param name="Categories">The last one's level changes fastest from cell to cell.</param>
internal readonly record struct Strip(int FirstLine, int[] Numbers, Levels[] Categories)
{
    public bool IsPlain => Categories.Length == 0;

    public bool IsPair => IsPlain && Numbers.Length == 2;

    public int Cells
    {
        get
        {
            int cells = 1;
            foreach (Levels category in Categories)
                cells *= category.Count;
            return cells;
        }
    }

    /// <summary>The cell of each of some rows, or <see cref="Levels.None"/>. It may be written to the buffer.</summary>
    [MethodImpl(Simd.Hot)]
    public ReadOnlySpan<int> CellsOf(Range rows, Span<int> buffer)
    {
        ReadOnlySpan<int> cells = Categories[0].OfRow.AsSpan(rows);
        foreach (Levels category in Categories.AsSpan(1))
        {
            ReadOnlySpan<int> levels = category.OfRow.AsSpan(rows);
            Subdivide(cells, levels, category.Count, buffer);
            cells = buffer[..levels.Length];
        }

        return cells;
    }

    /// <summary>The rows of a cell's rarest level, among which are all of its own.</summary>
    public ReadOnlySpan<int> CandidatesFor(int cell)
    {
        ReadOnlySpan<int> fewest = default;
        for (int k = Categories.Length - 1; k >= 0; k--)
        {
            (cell, int level) = Math.DivRem(cell, Categories[k].Count);
            ReadOnlySpan<int> rows = Categories[k].RowsOf(level);
            if (k == Categories.Length - 1 || rows.Length < fewest.Length)
                fewest = rows;
        }

        return fewest;
    }

    /// <summary>A cell's rows, in order. They may be written to the buffer, which must hold its candidates.</summary>
    [MethodImpl(Simd.Hot)]
    public ReadOnlySpan<int> RowsOf(int cell, Span<int> buffer)
    {
        ReadOnlySpan<int> rows = CandidatesFor(cell);
        for (int k = Categories.Length - 1; k >= 0 && Categories.Length > 1; k--)
        {
            (cell, int level) = Math.DivRem(cell, Categories[k].Count);
            int[] levels = Categories[k].OfRow;
            int kept = 0;
            foreach (int row in rows)
            {
                buffer[kept] = row;
                kept += levels[row] == level ? 1 : 0;
            }

            rows = buffer[..kept];
        }

        return rows;
    }

    /// <summary>A row without a cell or a level has its sign spread over the result, which makes that -1.</summary>
    [MethodImpl(Simd.Inline)]
    private static void Subdivide(ReadOnlySpan<int> cells, ReadOnlySpan<int> levels, int count, Span<int> result)
    {
        const int SignShift = 31;
        int i = 0;
        for (; i <= levels.Length - Vector<int>.Count; i += Vector<int>.Count)
        {
            var cell = new Vector<int>(cells[i..]);
            var level = new Vector<int>(levels[i..]);
            ((cell * count + level) | ((cell | level) >> SignShift)).CopyTo(result[i..]);
        }

        for (; i < levels.Length; i++)
            result[i] = (cells[i] * count + levels[i]) | ((cells[i] | levels[i]) >> SignShift);
    }
}
