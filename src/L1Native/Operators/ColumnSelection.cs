using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// A growing list of centred, scaled columns of an operator, and the products with them. A column that stores every row
/// is centred entry by entry, which keeps its digits. Any other is centred by correcting the product, which keeps it
/// sparse.
/// </summary>
internal sealed class ColumnSelection
{
    private readonly ILinearOperator? matrixFree;
    private ColumnTerm[] terms;
    private int[] sources;
    private double[] scales;
    private double[] shifts;
    private double[] constants;
    private bool anyShift;
    private bool anyConstant;

    public ColumnSelection(ILinearOperator source, int capacity)
    {
        if (source is MatrixOperator matrix)
        {
            Store = matrix.Store;
            ByColumn = matrix.ByColumn;
        }
        else
        {
            matrixFree = source;
        }

        terms = new ColumnTerm[capacity];
        sources = new int[capacity];
        scales = new double[capacity];
        shifts = new double[capacity];
        constants = new double[capacity];
    }

    /// <summary>Null for a matrix-free operator.</summary>
    public LineStore? Store { get; private set; }

    public bool ByColumn { get; private set; }

    public int Count { get; private set; }

    /// <summary>Whether any column reads the operator, as a column of ones does not.</summary>
    public bool ReadsSource { get; private set; }

    public ReadOnlySpan<ColumnTerm> Terms => terms.AsSpan(0, Count);

    /// <summary>
    /// Column k is (stored entries - Shifts[k]) * Scales[k] + Constants[k]. A column of ones has scale 0.
    /// </summary>
    public ReadOnlySpan<double> Scales => scales.AsSpan(0, Count);

    public ReadOnlySpan<double> Shifts => shifts.AsSpan(0, Count);

    public ReadOnlySpan<double> Constants => constants.AsSpan(0, Count);

    public ReadOnlySpan<int> Sources => sources.AsSpan(0, Count);

    private int SourceColumns => matrixFree?.Columns ?? (ByColumn ? Store!.Count : Store!.Length);

    /// <summary>The shifts for a product with a store whose lines are the columns.</summary>
    private Kernels.Shifts LineShifts => new(perLine: anyShift ? Shifts : default, perElement: default);

    public void Clear()
    {
        Count = 0;
        ReadsSource = false;
        anyShift = false;
        anyConstant = false;
    }

    /// <summary>Empties the list, and takes its columns from another store from now on.</summary>
    public void Reset(LineStore store, bool byColumn)
    {
        Clear();
        Store = store;
        ByColumn = byColumn;
    }

    [MethodImpl(Simd.Hot)]
    public void Append(ReadOnlySpan<ColumnTerm> added)
    {
        if (Count + added.Length > terms.Length)
            Grow(2 * (Count + added.Length));

        foreach (ColumnTerm term in added)
        {
            double shift = IsCentredByShifting(term) ? term.Centre : 0;
            double constant = (shift - term.Centre) * term.Scale;

            terms[Count] = term;
            sources[Count] = Math.Max(0, term.Source);
            scales[Count] = term.IsStored ? term.Scale : 0;
            shifts[Count] = shift;
            constants[Count] = constant;
            ReadsSource |= term.IsStored;
            anyShift |= shift != 0;
            anyConstant |= constant != 0;
            Count++;
        }
    }

    public void Apply(ReadOnlySpan<double> x, Span<double> result)
    {
        using var scaled = new Scratch(Count);
        Vectors.Multiply(Scales, x, scaled.Span);

        if (!ReadsSource || (Store is not null && !scaled.Span.ContainsAnyExcept(0.0)))
            result.Clear();
        else if (ByColumn)
            Store!.Sum(Sources, LineShifts, scaled.Span, result);
        else
            ApplyWhole(scaled.Span, result);

        if (anyConstant)
            Vectors.Scale(1, result, result, Vectors.Dot(Constants, x));
    }

    public void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> result)
    {
        result = result[..Count];
        if (!ReadsSource)
            result.Clear();
        else if (ByColumn)
            Store!.Dot(Sources, LineShifts, y, result);
        else
            ApplyWholeAdjoint(y, result);

        Vectors.Multiply(Scales, result, result);
        if (anyConstant)
            Vectors.AddScaled(Vectors.Sum(y), Constants, result);
    }

    [MethodImpl(Simd.Inline)]
    private bool IsCentredByShifting(ColumnTerm term) =>
        term.IsStored && term.Centre != 0 && Store is not null && Store.IsFull(term.Source, ByColumn);

    /// <summary>Columns that cannot be read one by one take a product with the whole operator.</summary>
    private void ApplyWhole(ReadOnlySpan<double> scaled, Span<double> result)
    {
        using var whole = new Scratch(SourceColumns);
        using var wholeShifts = new Scratch(anyShift ? SourceColumns : 0);
        Spread(scaled, whole.Span);
        if (anyShift)
            Spread(Shifts, wholeShifts.Span);

        if (matrixFree is not null)
            matrixFree.Apply(whole.Span, result);
        else
            Store!.Dot(default, new(perLine: default, perElement: wholeShifts.Span), whole.Span, result);
    }

    private void ApplyWholeAdjoint(ReadOnlySpan<double> y, Span<double> result)
    {
        using var whole = new Scratch(SourceColumns);
        using var wholeShifts = new Scratch(anyShift ? SourceColumns : 0);
        if (anyShift)
            Spread(Shifts, wholeShifts.Span);

        if (matrixFree is not null)
            matrixFree.ApplyAdjoint(y, whole.Span);
        else
            Store!.Sum(default, new(perLine: default, perElement: wholeShifts.Span), y, whole.Span);

        Vectors.Gather(Sources, whole.Span, result);
    }

    /// <summary>Adds rather than stores, since a column of ones borrows source 0 and brings a zero.</summary>
    [MethodImpl(Simd.Hot)]
    private void Spread(ReadOnlySpan<double> values, Span<double> whole)
    {
        whole.Clear();
        for (int k = 0; k < values.Length; k++)
            whole[sources[k]] += values[k];
    }

    private void Grow(int capacity)
    {
        Array.Resize(ref terms, capacity);
        Array.Resize(ref sources, capacity);
        Array.Resize(ref scales, capacity);
        Array.Resize(ref shifts, capacity);
        Array.Resize(ref constants, capacity);
    }
}
