using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>A column of a view: (source column - centre) * scale.</summary>
internal readonly record struct ColumnTerm(int Source, double Centre, double Scale)
{
    /// <summary>The column of ones: a column of zeros, less -1.</summary>
    public static ColumnTerm Ones => new(-1, -1, 1);

    /// <summary>Whether the column reads the matrix at all, or is a constant.</summary>
    public bool IsStored => Source >= 0;
}

/// <summary>
/// What a product subtracts from each stored entry as it reads it, which keeps the digits of columns with large
/// offsets. Either span may be empty, and at most one is not.
/// </summary>
internal readonly ref struct Shifts(ReadOnlySpan<double> perLine, ReadOnlySpan<double> perElement)
{
    /// <summary>One for each chosen line, in the order chosen.</summary>
    public readonly ReadOnlySpan<double> PerLine = perLine;

    /// <summary>One for each position along a line.</summary>
    public readonly ReadOnlySpan<double> PerElement = perElement;
}

/// <summary>
/// A matrix's storage, as equally long lines: its columns or its rows. Where a method takes <c>lines</c>, an empty span
/// stands for 0, 1, 2 and so on. Where it takes <c>byColumn</c>, that says whether the lines are the columns.
/// </summary>
internal abstract class LineStore(int count, int length)
{
    /// <summary>The number of lines.</summary>
    public int Count { get; } = count;

    /// <summary>The number of elements in each line, stored or not.</summary>
    public int Length { get; } = length;

    public abstract long Entries { get; }

    public abstract long Bytes { get; }

    /// <summary>Whether the lines leave out their zeros.</summary>
    public virtual bool IsSparse => false;

    /// <summary>Whether a column is made by multiplying others.</summary>
    public virtual bool IsProduct(int column) => false;

    /// <summary>Whether a column stores every row, so that a shift of its entries centres it.</summary>
    public bool IsFull(int column, bool byColumn) => EntriesIn(column, byColumn) == (byColumn ? Length : Count);

    public abstract int EntriesIn(int column, bool byColumn);

    public abstract int EntriesOf(int line);

    /// <summary>One entry, which is 0 if it is not stored.</summary>
    public abstract double EntryAt(int line, int element);

    /// <summary>Whether any of the entries lie in the given memory.</summary>
    public abstract bool Overlaps(ReadOnlySpan<double> memory);

    /// <summary>Keeps the entries readable until it is disposed. Every public call that reads them takes one.</summary>
    public virtual MemoryLease Lease() => default;

    /// <summary>result[k] = line k . vector.</summary>
    public abstract void Dot(ReadOnlySpan<int> lines, Shifts shifts, ReadOnlySpan<double> vector, Span<double> result);

    /// <summary>
    /// result = the sum of coefficients[k] * line k. Zero coefficients save the reading of their lines.
    /// </summary>
    public abstract void Sum(
        ReadOnlySpan<int> lines,
        Shifts shifts,
        ReadOnlySpan<double> coefficients,
        Span<double> result
    );

    /// <summary>
    /// gram[i * stride + j] = the weighted inner product of terms i and j, for i from <paramref name="from"/> on and j
    /// up to i. The rest of those rows is left undefined. Weights may be negative.
    /// </summary>
    public abstract void Gram(
        bool byColumn,
        ReadOnlySpan<ColumnTerm> terms,
        int from,
        ReadOnlySpan<double> weights,
        Span<double> gram,
        int stride
    );

    /// <summary>
    /// Each column's mean and population standard deviation under weights that sum to 1. A constant column gets its
    /// exact value and exactly 0. A column that holds NaN or infinity, in any row, gets a mean that is not finite.
    /// </summary>
    public abstract void Moments(
        bool byColumn,
        ReadOnlySpan<double> weights,
        Span<double> means,
        Span<double> deviations
    );

    /// <summary>
    /// Where the lines are rows or products: a store whose lines are those of <paramref name="earlier"/>, which it
    /// shares, and then copies of the given columns.
    /// </summary>
    public abstract LineStore CopyColumns(ReadOnlySpan<int> columns, LineStore? earlier);

    /// <summary>
    /// The line at position <paramref name="k"/> of a list of lines, where an empty list is 0, 1, 2 and so on.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public static int Chosen(ReadOnlySpan<int> lines, int k) => lines.IsEmpty ? k : lines[k];

    /// <summary>
    /// The block that holds a line, given each block's first line and then the line count. No block is empty.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public static int BlockOf(int[] starts, int line)
    {
        int blocks = starts.Length - 1;
        if (blocks == 1)
            return 0;

        // With as many blocks as lines, each block is one line.
        if (blocks == starts[^1])
            return line;

        int found = starts.AsSpan().BinarySearch(line);
        return found >= 0 ? found : ~found - 1;
    }
}
