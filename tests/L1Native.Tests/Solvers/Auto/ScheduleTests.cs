namespace L1Native.Tests.Solvers.Auto;

/// <summary>The small rules that steer the automatic solver's engines.</summary>
public class ScheduleTests
{
    [Fact]
    public void ContinuationFallsToTheTruePenaltyEvenIfTheGradientDoesNot()
    {
        var continuation = new Continuation();
        continuation.Start();
        var stages = new List<double>();
        do
        {
            continuation.Advance(largestRatio: 100);
            stages.Add(continuation.Multiple);
        } while (!continuation.IsFinal && stages.Count < 100);

        Assert.InRange(stages[0], 2, 99);
        Assert.InRange(stages.Count, 3, 20);
        Assert.Equal(stages.OrderDescending().Distinct(), stages);

        continuation.Advance(largestRatio: 100);
        Assert.True(continuation.IsFinal);
    }

    [Theory]
    [InlineData(1.5)]
    [InlineData(double.PositiveInfinity)]
    [InlineData(double.NaN)]
    public void ContinuationIsSkippedWhereNoStageWouldHelp(double largestRatio)
    {
        var continuation = new Continuation();
        continuation.Start();
        continuation.Advance(largestRatio);
        Assert.True(continuation.IsFinal);
    }

    [Fact]
    public void PatienceDoublesUpToALimitAndIgnoresFastSteps()
    {
        var patience = new Patience();
        var waits = new List<int>();
        for (int turn = 0; turn < 5; turn++)
        {
            int slowSteps = 0;
            do
            {
                patience.Note(contraction: 0.01);
                Assert.False(patience.HasRunOut);
                patience.Note(contraction: 0.9);
                slowSteps++;
            } while (!patience.HasRunOut && slowSteps < 100);

            waits.Add(slowSteps);
            patience.Extend();
        }

        Assert.Equal([2, 4, 8, 16, 16], waits);
    }

    [Fact]
    public void DampingStaysPositiveAndAShortStepUndoesMoreThanAFullOneEarns()
    {
        var damping = new Damping();
        for (int k = 0; k < 100; k++)
            damping.Learn(1);
        double least = damping.Value;
        Assert.InRange(least, 1e-6, 0.01);

        damping.Learn(0.5);
        damping.Learn(1);
        Assert.True(damping.Value > least);

        for (int k = 0; k < 100; k++)
            damping.Learn(0);
        Assert.Equal(1, damping.Value);
    }

    [Fact]
    public void NewtonsForcingLoosensNearTheTolerance()
    {
        double far = NewtonForcing.Accuracy(residual: 1, tolerance: 1e-6);
        double near = NewtonForcing.Accuracy(residual: 2e-6, tolerance: 1e-6);
        Assert.True(far < near);
        Assert.True(near * 2e-6 < 1e-6);
        Assert.True(
            NewtonForcing.MaxProducts(unknowns: 10_000, gradients: 5) < NewtonForcing.MaxProducts(10_000, 5000)
        );
    }

    [Fact]
    public void TheCurvatureEstimateCoversWhatWasMetButNotAWildValue()
    {
        var estimate = new CurvatureEstimate(first: 1);
        estimate.Raise(met: 10);
        Assert.InRange(estimate.Value, 10, 20);

        estimate.Raise(met: 1e30);
        Assert.InRange(estimate.Value, 100, 1e4);

        double before = estimate.Value;
        estimate.LowerBoldly(met: 0);
        Assert.Equal(before / 2, estimate.Value);
    }

    [Theory]
    [InlineData(0.5, 4, "Restart")]
    [InlineData(1.0, 16, "Restart")]
    [InlineData(3.0, 4, "Diverging")]
    public void ARunEndsWhenItsMovesShrinkStagnateOrGrow(double rate, int expectedSteps, string expected)
    {
        var rule = new RestartRule();
        RestartVerdict verdict = RestartVerdict.Continue;
        int steps = 0;
        while (verdict == RestartVerdict.Continue && steps < 100)
        {
            verdict = rule.Judge(Math.Pow(rate, steps), allIterations: 0);
            steps++;
        }

        Assert.Equal((expectedSteps, expected), (steps, verdict.ToString()));
    }

    [Fact]
    public void AModelIsSolvedOnlyAsFarAsItsOwnErrorAndOnlyWithAGain()
    {
        var progress = new ModelProgress(firstResidual: 1, tolerance: 1e-6, firstIteration: 0);
        Assert.False(progress.ShouldStop(new(Residual: 0.2, Error: 0.1, Gain: 1), iterations: 10));
        Assert.False(progress.ShouldStop(new(Residual: 0.05, Error: 0.1, Gain: -1), iterations: 20));
        Assert.True(progress.ShouldStop(new(Residual: 0.05, Error: 0.1, Gain: 1), iterations: 30));
        Assert.True(progress.ShouldStop(new(Residual: 0.05, Error: 0, Gain: -1), iterations: 100_000));
    }

    [Fact]
    public void TheGramFormSuitsFewDenseColumnsAndKnownEntries()
    {
        var fewDense = new FormCosts(Columns: 50, Entries: 50 * 1e4, Rows: 1e4, IsSparse: false);
        var manyDense = new FormCosts(Columns: 2000, Entries: 2000 * 1e4, Rows: 1e4, IsSparse: false);
        var manySparse = new FormCosts(Columns: 2000, Entries: 2000 * 20, Rows: 1e4, IsSparse: true);

        Assert.True(fewDense.FavoursGram(knownColumns: 0));
        Assert.False(manyDense.FavoursGram(knownColumns: 0));
        Assert.True(manyDense.FavoursGram(knownColumns: 1990));
        Assert.False(manySparse.FavoursGram(knownColumns: 2000));
        Assert.True(fewDense.AllowedGramDrift < manyDense.AllowedGramDrift);
    }

    [Fact]
    public void AFactorIsUpdatedForAFewChangesAndRebuiltForMany()
    {
        var few = new FactorCosts(Size: 500, Missing: 3, Surplus: 2);
        var many = new FactorCosts(Size: 500, Missing: 200, Surplus: 100);
        Assert.True(few.Update < few.Fresh);
        Assert.True(many.Fresh < many.Update);
    }

    [Theory]
    [InlineData(1, 1.0)]
    [InlineData(3, 0.5)]
    [InlineData(100, 1.0 / 64)]
    public void TheLineSearchTakesTheLongestHalvingThatGains(double curvature, double expected) =>
        Assert.Equal(expected, LineSearch.Backtrack(new Parabola(Predicted: 1, curvature))?.Step);

    [Fact]
    public void TheLineSearchRefusesAnAscentAndTrustsAGoodBound()
    {
        Assert.Null(LineSearch.Backtrack(new Parabola(Predicted: -1, Curvature: 1)));
        Assert.Null(LineSearch.Backtrack(new Parabola(Predicted: 1, Curvature: double.NaN)));
        Assert.Equal(new Proposal(1, 0.4, 1), LineSearch.Backtrack(new Parabola(1, double.NaN, Assured: 0.4)));
    }

    private readonly record struct Parabola(
        double Predicted,
        double Curvature,
        double Assured = double.NegativeInfinity
    ) : ILine
    {
        public double Gain(double step) => step * Predicted - step * step * Curvature / 2;
    }
}
