using L1Native.Tests.Operators;
using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Tests.Regression;

public class TwinColumnTests
{
    private const int Rows = 48;

    /// <summary>
    /// Columns 0 and 1 are a two-level category. Columns 3 and 4 have their moments, and are no twins.
    /// </summary>
    private static readonly Matrix<double> X = Matrix<double>.Build.Dense(Rows, 5, (row, column) => column switch
        {
            0 => row % 3 == 0 ? 1 : 0,
            1 => row % 3 == 0 ? 0 : 1,
            2 => Math.Sin(row),
            3 => row % 2,
            _ => row / 2 % 2,
        });

    private static readonly Table Data = new(
        X,
        [.. X.EnumerateRows().Select((x, row) => 3 * x[0] + x[2] + 2 * x[3] - x[4] + Math.Cos(7 * row))]
    );

    public static TheoryData<Layout, StorageOrder> Storages => Matrices.Storages();

    [Theory]
    [MemberData(nameof(Storages))]
    public void ATwoLevelCategoryHasItsEffectInItsSecondFeature(Layout layout, StorageOrder order)
    {
        MatrixOperator x = Matrices.Store(X, layout, order);
        foreach (Method method in Enum.GetValues<Method>())
        {
            var options = new FitOptions
            {
                Lambda = 0.02,
                Method = method,
                Tolerance = 1e-8,
            };
            FitResult fit = Lasso.Fit(x, Data.Y, options);

            Assert.Equal([0, -1, 1, 1, -1], fit.Model.Coefficients.ToArray().Select(Math.Sign));
            Assert.Equal(4, fit.Nonzeros);
            Assert.InRange(Data.Judge(fit.Model, options).Violation, 0, 1e-6);
        }

        Assert.All(Lasso.Path(x, Data.Y).Points, point => Assert.Equal(0, point.ToModel().Coefficients[0]));
        Assert.Equal(0, Lasso.Fit(x, Data.Y).Model.Coefficients[0]);
    }

    [Fact]
    public void ASplitThatThePenaltyDecidesIsKept()
    {
        ReadOnlySpan<double> net = Data.Fit(new() { Lambda = 0.02, L1Ratio = 0.5 }).Model.Coefficients;
        Assert.Equal(net[0], -net[1], 1e-4);

        double[] favourFirst = [0.5, 1, 1, 1, 1];
        Assert.Equal(0, Data.Fit(new() { Lambda = 0.02, PenaltyFactors = favourFirst }).Model.Coefficients[1]);
    }
}
