using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>Chosen rows of the orthonormal DCT-II, applied in O(n log n) at any length.</summary>
public sealed class PartialDct : ILinearOperator, IRowGram
{
    private readonly DctPlan plan;
    private readonly DctRows transform;
    private readonly int[] rows;

    /// <summary>Takes the given distinct rows, counted from 0, of the transform with <paramref name="columns"/> columns.</summary>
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

    /// <inheritdoc/>
    public void Apply(ReadOnlySpan<double> x, Span<double> result)
    {
        Require.ProductSizes(this, x.Length, result.Length);
        transform.Apply(x, result);
    }

    /// <inheritdoc/>
    public void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> result)
    {
        Require.ProductSizes(this, result.Length, y.Length);
        transform.ApplyAdjoint(y, result);
    }

    /// <summary>A product of two cosines is a sum of two, so one transform of the diagonal holds every entry.</summary>
    [MethodImpl(Simd.Hot)]
    void IRowGram.RowGram(ReadOnlySpan<double> diagonal, Span<double> gram)
    {
        int n = Columns,
            m = Rows;
        using var scratch = new Scratch(2 * n);
        Span<double> cosines = scratch.Span;
        plan.Forward(diagonal, cosines[..n]);
        Vectors.Scale(Math.Sqrt(0.5 / n), cosines[..n], cosines);
        cosines[0] *= Math.Sqrt(2);
        cosines[n] = 0;
        for (int k = 1; k < n; k++)
            cosines[2 * n - k] = -cosines[k];
        for (int i = 0; i < m; i++)
        {
            Span<double> line = gram.Slice(i * m, m);
            for (int j = 0; j < m; j++)
                line[j] = cosines[Math.Abs(rows[i] - rows[j])] + cosines[rows[i] + rows[j]];
        }

        int flat = Array.IndexOf(rows, 0);
        for (int j = 0; j < m && flat >= 0; j++)
        {
            gram[flat * m + j] *= Math.Sqrt(0.5);
            gram[j * m + flat] *= Math.Sqrt(0.5);
        }
    }
}
