using L1Native.Bench.Studies;

namespace L1Native.Bench.Tests;

public class LargeProblemTests
{
    [Fact]
    public void TextHasRowsOfLengthOne()
    {
        double[][] rows = RowsOf(Design.Text(rows: 20, columns: 300, wordsPerRow: 15));
        Assert.All(rows, row => Assert.Equal(1, row.Sum(value => value * value), 1e-12));
    }

    [Fact]
    public void GenotypesCountTwoChromosomes()
    {
        double[][] rows = RowsOf(Design.Genotypes(rows: 30, columns: 50));
        Assert.Equal([0.0, 1, 2], rows.SelectMany(row => row).Distinct().Order());
    }

    [Fact]
    public void EveryRowHasOneLevelOfEachCategory()
    {
        double[][] rows = RowsOf(Design.Categories(rows: 50, levels: [3, 10]));
        Assert.All(rows, row => Assert.Equal((1.0, 1.0), (row[..3].Sum(), row[3..].Sum())));
    }

    [Fact]
    public void TheSearchFindsASupportOfTheWantedSize()
    {
        Design design = Design.Sparse(rows: 1500, columns: 1000, perColumn: 10);
        Workload fit = Supports.WithSupport(Workload.Fit("lasso", design, Loss.Squared, ratio: 1), size: 200);
        Assert.InRange(fit.Run().Nonzeros, 194, 206);
    }

    private static double[][] RowsOf(Design design)
    {
        MatrixOperator x = design.Draw(new Synthetic(seed: 1));
        double[][] rows = new double[x.Rows][];
        for (int i = 0; i < x.Rows; i++)
        {
            double[] unit = new double[x.Rows];
            unit[i] = 1;
            rows[i] = new double[x.Columns];
            x.ApplyAdjoint(unit, rows[i]);
        }

        return rows;
    }
}
