using L1Native.Kernels;
using L1Native.Tests.Kernels;
using L1Native.Tests.Objectives;

namespace L1Native.Tests.Penalties;

public class PenaltyTests
{
    private const int Length = 23;

    /// <summary>Every fifth coordinate is free, and every third is at 0.</summary>
    private static readonly double[] Factors = [.. Numbers.Random(Length, 1).Select((u, j) => j % 5 == 0 ? 0 : 1 + u)];
    private static readonly double[] X = [.. Numbers.Random(Length, 2).Select((u, j) => j % 3 == 0 ? 0 : u)];
    private static readonly double[] Gradient = Numbers.Random(Length, 3);

    [Fact]
    public void TheValueChangeAndResidualMatchTheirDefinitions()
    {
        Penalty penalty = Create();
        static double Value(IEnumerable<double> x) => x.Select((entry, j) => 0.5 * Factors[j] * Math.Abs(entry)).Sum();
        double squaredResidual = X.Select((x, j) => Math.Pow(Formulas.Violation(x, Gradient[j], 0.5 * Factors[j]), 2))
            .Sum();

        Assert.Equal(Value(X), penalty.Value(X), 1e-14);
        Assert.Equal(Value(X.Select((x, j) => x + 2 * Gradient[j])) - Value(X), penalty.Change(X, Gradient, 2), 1e-13);
        Assert.Equal(Math.Sqrt(squaredResidual), penalty.Residual(X, Gradient), 1e-14);
    }

    [Fact]
    public void EveryFormOfTheProximalStepIsStationaryForItsOwnProblem()
    {
        const double StepLength = 0.4;
        Penalty penalty = Create();
        double[] step = new double[Length];
        penalty.Piece.ProximalStep(X, Gradient, 1 / StepLength, step);

        for (int j = 0; j < Length; j++)
        {
            double point = X[j] - StepLength * Gradient[j];
            double next = X[j] + step[j];
            Assert.Equal(0, Formulas.Violation(next, (next - point) / StepLength, 0.5 * Factors[j]), 1e-14);
            Assert.Equal(next, penalty.Terms.ProximalPoint(j, x: 0, point, StepLength), 1e-14);
            Assert.Equal(next, penalty.Terms.Minimiser(j, x: 0, point / StepLength, 1 / StepLength), 1e-14);
            Assert.Equal(next, penalty.ProximalMap(StepLength).At(j, new Scalar(point)).Raw, 1e-14);
        }
    }

    [Fact]
    public void TheProximalMapIncludesTheSmoothPiece()
    {
        Penalty penalty = Create();
        penalty.Smooth.Set(3, Factors);
        for (int j = 0; j < Length; j++)
        {
            double image = penalty.ProximalMap(0.4).At(j, new Scalar(Gradient[j])).Raw;
            double slope = (image - Gradient[j]) / 0.4 + 3 * Factors[j] * image;
            Assert.Equal(0, Formulas.Violation(image, slope, 0.5 * Factors[j]), 1e-14);
        }
    }

    [Fact]
    public void APartKeepsItsCoordinatesAndMultipliesOnlyTheNonsmoothPiece()
    {
        Penalty whole = Create();
        whole.Smooth.Set(3, Factors);
        var part = new Penalty(0);

        part.Take(whole, [7, 5], multiple: 4);

        Assert.Equal(4 * 0.5 * Factors[7] * 2, part.Value([-2, 9]), 1e-14);
        Assert.Equal(3 * Factors[7] * 4 / 2, part.Smooth.Value([-2, 9]), 1e-14);
        Assert.True(part.Terms.IsUnpenalised(1));
    }

    [Fact]
    public void OnlyAPenalisedCoordinateStopsAtZero()
    {
        PenaltyTerms terms = Create().Terms;
        Assert.Equal(0.25, terms.StepToKink(1, x: 1, d: -4));
        Assert.Equal(double.PositiveInfinity, terms.StepToKink(1, x: 1, d: 4));
        Assert.Equal(double.PositiveInfinity, terms.StepToKink(0, x: 1, d: -4));
        Assert.Equal(-1, terms.StopAtKink(1, x: 1, move: -4));
        Assert.Equal(-4, terms.StopAtKink(0, x: 1, move: -4));
    }

    private static Penalty Create()
    {
        var penalty = new Penalty(Length);
        penalty.SetWeights(0.5, Factors);
        return penalty;
    }
}
