using L1Native.Kernels;
using MathNet.Numerics.LinearAlgebra;
using static L1Native.Tests.Kernels.Numbers;

namespace L1Native.Tests.Operators;

public enum Layout
{
    Dense,
    Floats,
    Blocks,
    Sparse,
    JoinedSparse,
}

/// <summary>One Math.NET matrix in every kind of storage, and the comparison of an operator with it.</summary>
internal static class Matrices
{
    public static TheoryData<Layout, StorageOrder> Storages()
    {
        var all = new TheoryData<Layout, StorageOrder>();
        foreach (Layout layout in Enum.GetValues<Layout>())
        {
            foreach (StorageOrder order in Enum.GetValues<StorageOrder>())
                all.Add(layout, order);
        }

        return all;
    }

    /// <summary>
    /// Entries that floats hold exactly. Every third column is full, and the others hold about 40% zeros.
    /// </summary>
    public static Matrix<double> Sample(int rows, int columns, int seed = 1)
    {
        var random = new Random(seed + 1000 * rows + columns);
        return Matrix<double>.Build.Dense(rows, columns, (_, j) =>
            j % 3 != 0 && random.NextDouble() < 0.4 ? 0 : (float)(2 * random.NextDouble() - 1)
        );
    }

    public static MatrixOperator Store(Matrix<double> matrix, Layout layout, StorageOrder order)
    {
        int rows = matrix.RowCount;
        int columns = matrix.ColumnCount;
        double[][] lines =
        [
            .. (order == StorageOrder.ColumnMajor ? matrix.EnumerateColumns() : matrix.EnumerateRows()).Select(line =>
                line.ToArray()
            ),
        ];
        double[] flat = [.. lines.SelectMany(line => line)];
        double[][][] pieces = [lines[..(lines.Length / 3)], [], .. lines[(lines.Length / 3)..].Chunk(5)];
        return layout switch
        {
            Layout.Dense => new DenseOperator(flat, rows, columns, order),
            Layout.Floats => new DenseOperator(Array.ConvertAll(flat, value => (float)value), rows, columns, order),
            Layout.Blocks => DenseOperator.FromBlocks(
                [.. pieces.Select(piece => new ReadOnlyMemory<double>([.. piece.SelectMany(line => line)]))],
                rows,
                columns,
                order
            ),
            Layout.Sparse => Compress(lines),
            _ => SparseOperator.Join([.. pieces.Select(Compress)]),
        };

        SparseOperator Compress(double[][] some)
        {
            List<int> pointers = [0];
            List<int> indices = [];
            List<double> values = [];
            foreach (double[] line in some)
            {
                indices.AddRange(Enumerable.Range(0, line.Length).Where(i => line[i] != 0));
                values.AddRange(line.Where(value => value != 0));
                pointers.Add(indices.Count);
            }

            return order == StorageOrder.ColumnMajor
                ? SparseOperator.FromColumns(rows, some.Length, [.. pointers], [.. indices], [.. values])
                : SparseOperator.FromRows(some.Length, columns, [.. pointers], [.. indices], [.. values]);
        }
    }

    /// <summary>The columns that some terms stand for, written out.</summary>
    public static Matrix<double> Expand(Matrix<double> matrix, ColumnTerm[] terms) =>
        Matrix<double>.Build.Dense(matrix.RowCount, terms.Length, (i, k) =>
            ((terms[k].IsStored ? matrix[i, terms[k].Source] : 0) - terms[k].Centre) * terms[k].Scale
        );

    /// <summary>Some columns in no order, centred and scaled, with a column of ones among them.</summary>
    public static ColumnTerm[] MixedTerms(int columns, int count)
    {
        double[] numbers = Random(2 * count, count);
        List<ColumnTerm> terms =
        [
            .. Subset(columns, count - 1, count)
                .Select((source, k) => new ColumnTerm(source, numbers[k], 1.5 + numbers[count + k])),
        ];
        terms.Insert(count / 2, ColumnTerm.Ones);
        return [.. terms];
    }

    public static double[] Apply(ILinearOperator a, double[] x)
    {
        double[] result = Poisoned(a.Rows);
        a.Apply(x, result);
        return result;
    }

    public static double[] ApplyAdjoint(ILinearOperator a, double[] y)
    {
        double[] result = Poisoned(a.Columns);
        a.ApplyAdjoint(y, result);
        return result;
    }

    public static void AssertActsAs(Matrix<double> expected, ILinearOperator actual, double tolerance = 1e-12)
    {
        Assert.Equal((expected.RowCount, expected.ColumnCount), (actual.Rows, actual.Columns));
        foreach (double threshold in (double[])[0, 0.7])
        {
            double[] x = Thinned(actual.Columns, 2);
            double[] y = Thinned(actual.Rows, 3);
            AssertClose((expected * Vector<double>.Build.Dense(x)).ToArray(), Apply(actual, x), tolerance);
            AssertClose(
                expected.TransposeThisAndMultiply(Vector<double>.Build.Dense(y)).ToArray(),
                ApplyAdjoint(actual, y),
                tolerance
            );

            double[] Thinned(int length, int seed) =>
                Array.ConvertAll(Random(length, seed), value => Math.Abs(value) < threshold ? 0 : value);
        }
    }
}
