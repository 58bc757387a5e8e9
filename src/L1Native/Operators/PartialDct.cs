using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>Chosen rows of the orthonormal DCT-II, applied in O(n log n) at any length.</summary>
public sealed class PartialDct : ILinearOperator, IRowGram
{
    private readonly DctPlan plan;
    private readonly DctRows transform;
    private readonly int[] rows;
    private NativeDct? native;

    /// <summary>
    /// Takes the given distinct rows, counted from 0, of the transform with <paramref name="columns"/> columns.
    /// </summary>
    public PartialDct(int columns, ReadOnlySpan<int> rows)
    {
        Require.Value(
            columns is > 0 and <= DctPlan.MaxLength,
            columns,
            "The transform's length",
            "from 1 to 268,435,456"
        );
        Require.Distinct(rows, columns, "row");

        this.rows = rows.ToArray();
        plan = new DctPlan(columns);
        transform = plan.Select(rows);
    }

    /// <summary>The rows taken, in the order given.</summary>
    public ReadOnlySpan<int> RowIndices => rows;

    /// <inheritdoc/>
    public int Rows => rows.Length;

    /// <inheritdoc/>
    public int Columns => plan.Length;

    /// <inheritdoc/>
    public double? NormBound => 1;

    /// <inheritdoc/>
    public bool HasOrthonormalRows => true;

    bool ILinearOperator.IsThreadSafe => true;

    /// <inheritdoc/>
    public void Apply(ReadOnlySpan<double> x, Span<double> result)
    {
        x = Require.Product(this, x, result);
        if (Backend.IsNative(NativeOperation.Transform, Columns))
            Native().Apply(x, result);
        else
            transform.Apply(x, result);
    }

    /// <inheritdoc/>
    public void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> result)
    {
        y = Require.AdjointProduct(this, y, result);
        if (Backend.IsNative(NativeOperation.Transform, Columns))
            Native().ApplyAdjoint(y, result);
        else
            transform.ApplyAdjoint(y, result);
    }

    /// <summary>A product of two cosines is a sum of two, so one transform of the diagonal holds every entry.</summary>
    [MethodImpl(Simd.Hot)]
    void IRowGram.RowGram(ReadOnlySpan<double> diagonal, Span<double> gram)
    {
        using var cosines = new Scratch(2 * Columns);
        SumCosines(diagonal, cosines.Span);
        FillFromCosines(cosines.Span, gram);
        RescaleFlatRow(gram);
    }

    /// <summary>Made at first use. Threads that race here make equal plans.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private NativeDct Native()
    {
        if (native is { } known && known.Library == Backend.Library)
            return known;
        return native = new NativeDct(Backend.Library, Columns, rows);
    }

    /// <summary>cosines[k] = the sum over j of diagonal[j] cos(pi k (j + 1/2) / n) / n, for k up to 2n.</summary>
    [MethodImpl(Simd.Inline)]
    private void SumCosines(ReadOnlySpan<double> diagonal, Span<double> cosines)
    {
        int n = Columns;
        plan.Forward(diagonal, cosines[..n]);
        Vectors.Scale(Math.Sqrt(0.5 / n), cosines[..n], cosines);
        cosines[0] *= Math.Sqrt(2);

        // The sums are odd about k = n.
        cosines[n] = 0;
        for (int k = 1; k < n; k++)
            cosines[2 * n - k] = -cosines[k];
    }

    [MethodImpl(Simd.Inline)]
    private void FillFromCosines(ReadOnlySpan<double> cosines, Span<double> gram)
    {
        int m = Rows;
        for (int i = 0; i < m; i++)
        {
            Span<double> line = gram.Slice(i * m, m);
            for (int j = 0; j < m; j++)
                line[j] = cosines[Math.Abs(rows[i] - rows[j])] + cosines[rows[i] + rows[j]];
        }
    }

    /// <summary>Row 0 of the transform, if it was taken, has a smaller scale than the others.</summary>
    [MethodImpl(Simd.Inline)]
    private void RescaleFlatRow(Span<double> gram)
    {
        int flat = Array.IndexOf(rows, 0);
        if (flat < 0)
            return;

        int m = Rows;
        for (int j = 0; j < m; j++)
        {
            gram[flat * m + j] *= Math.Sqrt(0.5);
            gram[j * m + flat] *= Math.Sqrt(0.5);
        }
    }
}
