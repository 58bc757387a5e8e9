using L1Native.Kernels;
using MathNet.Numerics.LinearAlgebra;
using static L1Native.Tests.Kernels.Numbers;
using static L1Native.Tests.Operators.Matrices;

namespace L1Native.Tests.Operators;

public class ViewTests
{
    public static TheoryData<Layout, StorageOrder> Storages => Matrices.Storages();

    [Theory, MemberData(nameof(Storages))]
    public void ViewsOfViewsMatchTheMatrixWrittenOut(Layout layout, StorageOrder order)
    {
        for (int rows = 1; rows < 40; rows += 3)
            CheckChain(Sample(rows, 45 - rows), Store(Sample(rows, 45 - rows), layout, order));
    }

    [Fact]
    public void ViewsWorkOnCallbacks()
    {
        MatrixOperator stored = Store(Sample(13, 21), Layout.Dense, StorageOrder.RowMajor);
        CheckChain(Sample(13, 21), new CallbackOperator(13, 21, stored.Apply, stored.ApplyAdjoint));
    }

    [Theory, MemberData(nameof(Storages))]
    public void CentringKeepsTheDigitsOfColumnsWithLargeOffsets(Layout layout, StorageOrder order)
    {
        double offset = layout == Layout.Floats ? 1 << 20 : 1e14;
        Matrix<double> small = Sample(37, 19).Map(value => Math.Round(8 * value));
        AssertActsAs(small, Store(small + offset, layout, order).Centered([.. Enumerable.Repeat(offset, 19)]), 1e-13);
    }

    [Theory, MemberData(nameof(Storages))]
    public void ARestrictionToNothingIsZero(Layout layout, StorageOrder order)
    {
        ILinearOperator none = Store(Sample(9, 5), layout, order).Restricted([]);
        Assert.Equal(new double[9], Apply(none, []));
        Assert.Empty(ApplyAdjoint(none, Random(9, 1)));
    }

    [Theory, MemberData(nameof(Storages))]
    public void ASelectionGrowsAndStartsAgain(Layout layout, StorageOrder order)
    {
        Matrix<double> matrix = Sample(23, 30);
        var selection = new ColumnSelection(Store(matrix, layout, order), 2);
        foreach (ColumnTerm[] terms in (ColumnTerm[][])[MixedTerms(30, 20), [new(3, 0, 1), new(4, 0, 2), new(1, 0, 1)]])
        {
            selection.Clear();
            foreach (ColumnTerm[] added in terms.Chunk(7))
            {
                selection.Append(added);
                AssertActsAs(
                    Expand(matrix, terms[..selection.Count]),
                    new CallbackOperator(23, selection.Count, selection.Apply, selection.ApplyAdjoint)
                );
            }
        }
    }

    private static void CheckChain(Matrix<double> expected, ILinearOperator view)
    {
        int rows = view.Rows;
        Centre(1);
        Scale(2);
        expected = expected.Append(Matrix<double>.Build.Dense(rows, 1, 1));
        view = view.WithIntercept();
        AssertActsAs(expected, view);
        Scale(3);
        Centre(4);
        int[] kept = Subset(view.Columns, view.Columns * 2 / 3, 5);
        AssertActsAs(Matrix<double>.Build.DenseOfColumnVectors(kept.Select(expected.Column)), view.Restricted(kept));

        void Centre(int seed)
        {
            double[] centres = Random(view.Columns, seed);
            expected = expected.MapIndexed((_, j, value) => value - centres[j]);
            view = view.Centered(centres);
            AssertActsAs(expected, view);
        }

        void Scale(int seed)
        {
            double[] factors = Random(view.Columns, seed);
            factors[seed] = 0;
            expected = expected.MapIndexed((_, j, value) => value * factors[j]);
            view = view.Scaled(factors);
            AssertActsAs(expected, view);
        }
    }
}
