using L1Native.Kernels;
using L1Native.Tests.Kernels;
using L1Native.Tests.Operators;
using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Tests.Solvers.Auto;

/// <summary>The Gram matrices that are not exact, against Math.NET's products.</summary>
public class GramMatrixTests
{
    private const int Rows = 2500;
    private const int Columns = 150;

    [Theory]
    [InlineData(StorageOrder.ColumnMajor, 1, 1.0)]
    [InlineData(StorageOrder.RowMajor, 2, 1.0)]
    [InlineData(StorageOrder.ColumnMajor, 2, 1e-60)]
    [InlineData(StorageOrder.ColumnMajor, 1, 1e60)]
    public void ASparseMatrixFollowsItsSetAndItsWeights(StorageOrder order, int threads, double unit)
    {
        using var scope = new ComputeScope(ComputeScope.Current with { Threads = threads });
        var set = new Set(Layout.Sparse, order, unit);
        var gram = new SparseGramMatrix(set.Working, set.Weights);

        set.Working.Add([.. Enumerable.Range(0, 70)]);
        set.AssertIs(gram, 1e-6);
        set.Working.Add([.. Enumerable.Range(70, 40), Columns]);
        set.AssertIs(gram, 1e-6);

        int[] kept = [.. Enumerable.Range(0, set.Working.Count).Where(k => k % 3 != 1)];
        gram.Retain(kept);
        set.Working.Retain(kept);
        set.Working.Add([.. Enumerable.Range(110, 40)]);
        set.AssertIs(gram, 1e-6);

        double[] drifted =
        [
            .. set.Weights.Select(
                (weight, i) =>
                    weight
                    * (
                        i % 7 == 0 ? 4
                        : i % 7 == 1 ? 0.1
                        : 1
                    )
            ),
        ];
        Assert.True(RowDrift.TryFollow(gram, set.Weights, drifted));
        Numbers.AssertClose(drifted, set.Weights);
        set.AssertIs(gram, 1e-6);

        Assert.False(RowDrift.TryFollow(gram, set.Weights, [.. drifted.Select(weight => 3 * weight)]));
        Assert.False(RowDrift.TryFollow(gram, set.Weights, [1, .. drifted[1..]]));

        // Column 5 rests on this row alone.
        drifted[17] *= 1e-9;
        Assert.False(RowDrift.TryFollow(gram, set.Weights, drifted));
        gram.Forget();
        set.AssertIs(gram, 1e-6);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    public void MirroringInStepsGivesTheTranspose(int threads)
    {
        const int Order = 700;
        using var scope = new ComputeScope(ComputeScope.Current with { Threads = threads });
        static IEnumerable<Entry> Row(int k, int from, int to) =>
            Enumerable.Range(from, to - from).Where(j => j * k % 5 != 2).Select(j => new Entry(j, j * k));
        var before = new GrowingLines();
        var after = new GrowingLines();

        foreach (int count in (int[])[3, 500, Order])
        {
            int known = before.Count;
            before.AddLinesUpTo(count);
            for (int k = known; k < count; k++)
            {
                Entry[] entries = [.. Row(k, 0, k)];
                entries.CopyTo(before.Allot(k, entries.Length));
            }
            Mirror.Extend(before, known, after);
        }

        for (int k = 0; k < Order; k++)
            Assert.Equal(Row(k, k + 1, Order), after[k].ToArray());
    }

    [Theory]
    [InlineData(1, 1.0)]
    [InlineData(2, 1e-60)]
    public void ARoundedMatrixIsWithinItsColumnsRounding(int threads, double unit)
    {
        using var scope = new ComputeScope(ComputeScope.Current with { Threads = threads });
        var set = new Set(Layout.Dense, StorageOrder.ColumnMajor, unit);
        var gram = new DenseGramMatrix(set.Working, set.Weights, isRounded: true);

        set.Working.Add([.. Enumerable.Range(0, 133)]);
        set.AssertIs(gram, 2e-4);
        set.Working.Add([.. Enumerable.Range(133, 18)]);
        set.AssertIs(gram, 2e-4);
    }

    /// <summary>
    /// Centred columns that are mostly 0, and the intercept's. One is full and far from 0, one is empty, and one has a
    /// single entry. A tenth of the rows have no weight.
    /// </summary>
    private sealed class Set
    {
        private readonly Matrix<double> expanded;

        public Set(Layout layout, StorageOrder order, double unit)
        {
            var random = new Random(1);
            Matrix<double> x = Matrix<double>.Build.Dense(Rows, Columns, (_, j) => j == 3 ? 1e6 + random.NextDouble()
                : j > 5 && random.NextDouble() < 0.05 ? 3 * random.NextDouble() - 1
                : 0);
            x[17, 5] = 9;

            ColumnTerm[] terms =
            [
                .. x.EnumerateColumns().Select((column, j) => new ColumnTerm(j, column.Average(), unit)),
                ColumnTerm.Ones,
            ];
            expanded = Matrices.Expand(x, terms);
            Weights = [.. Enumerable.Range(0, Rows).Select(i => i % 10 == 0 ? 0 : 0.1 + random.NextDouble())];
            Working = new WorkingColumns(new OperatorView(Matrices.Store(x, layout, order), terms), default, new());
        }

        public WorkingColumns Working { get; }

        public double[] Weights { get; }

        /// <summary>Each entry must be within a share of its two columns' norms.</summary>
        public void AssertIs(GramMatrix gram, double share)
        {
            var chosen = Matrix<double>.Build.DenseOfColumnVectors(Working.Indices.ToArray().Select(expanded.Column));
            Matrix<double> expected = chosen.TransposeThisAndMultiply(chosen.MapIndexed((i, _, x) => Weights[i] * x));

            gram.Update(new Penalty(Working.Count).Terms);
            for (int k = 0; k < Working.Count; k++)
            {
                double[] row = gram.Row(k).ToArray();
                for (int j = 0; j < row.Length; j++)
                    Assert.Equal(expected[k, j], row[j], share * Math.Sqrt(expected[k, k]) * Math.Sqrt(expected[j, j]));
            }
        }
    }
}
