namespace L1Native.Tests.Solvers.Auto;

/// <summary>The choice between a working set's forms.</summary>
public class RouteTests
{
    private static readonly SetCosts FewDense = Costs(columns: 50, length: 1e4, rows: 1e4);
    private static readonly SetCosts ManyDense = Costs(columns: 3000, length: 1e4, rows: 1e4);
    private static readonly SetCosts ManySparse = Costs(columns: 6000, length: 800, rows: 3e5);

    [Fact]
    public void AGramFormSuitsFewDenseColumnsAndKnownEntries()
    {
        Assert.Equal(Form.Gram, Route.FormFor(FewDense with { MaySample = false }));
        Assert.Equal(Form.Descent, Route.FormFor(ManyDense));
        Assert.Equal(Form.RoundedGram, Route.FormFor(ManyDense with { KnownColumns = 2990 }));
        Assert.True(Route.AllowedDrift(Form.Gram, FewDense) < Route.AllowedDrift(Form.Gram, ManyDense));
    }

    [Fact]
    public void DescentHandsOverWhenItsRateMakesTheDigitsLeftDearer()
    {
        var rate = new SweepRate();
        Form FormFor(double digits) =>
            Route.FormFor(ManySparse with { MeasuredSweeps = rate.Expected(digits, isPath: false) });

        rate.Note(new DescentResult(Sweeps: 7, IsSolved: true, Digits: 3));
        Assert.Equal(Form.Descent, FormFor(digits: 4));

        rate.Note(new DescentResult(Sweeps: 60, IsSolved: false, Digits: 1));
        Assert.Equal(Form.SparseGram, FormFor(digits: 4));
        Assert.Equal(Form.Descent, FormFor(digits: 0.3));
    }

    [Fact]
    public void APathExpectsTheSweepsOfItsLastLambda()
    {
        var rate = new SweepRate();
        rate.Note(new DescentResult(Sweeps: 4, IsSolved: true, Digits: 0.1));
        rate.Note(new DescentResult(Sweeps: 3, IsSolved: true, Digits: 0.1));
        rate.NoteNewPenalty();
        rate.NoteNewPenalty();

        Assert.Equal(7, rate.Expected(moreDigits: 5, isPath: true));
    }

    [Fact]
    public void ASolveStopsOnceItsOwnRateWouldPassItsBudget()
    {
        var budget = new SweepBudget(Sweeps: 30, Digits: 5);

        Assert.True(budget.IsExceededBy(new DescentResult(Sweeps: 20, IsSolved: false, Digits: 1)));
        Assert.False(budget.IsExceededBy(new DescentResult(Sweeps: 20, IsSolved: false, Digits: 4)));
        Assert.False(budget.IsExceededBy(new DescentResult(Sweeps: 3, IsSolved: false, Digits: 0)));
    }

    [Fact]
    public void APathRepaysAMatrixThatOneFitWouldNot()
    {
        SetCosts costs = ManySparse with { MeasuredSweeps = 16 };

        Assert.Equal(Form.Descent, Route.FormFor(costs));
        Assert.Equal(Form.SparseGram, Route.FormFor(costs with { IsPath = true }));
    }

    [Fact]
    public void ThreadsRepayASparseMatrixThatOneThreadWouldNot()
    {
        SetCosts costs = ManySparse with { MeasuredSweeps = 25 };

        Assert.Equal(Form.Descent, Route.FormFor(costs));
        Assert.Equal(Form.SparseGram, Route.FormFor(costs with { Threads = 16 }));
    }

    [Fact]
    public void AMatrixThatHasProvedTooRoughGivesWayToAFinerOne()
    {
        SetCosts tall = Costs(columns: 200, length: 1e6, rows: 1e6);

        Assert.Equal(Form.SampledGram, Route.GramFormFor(tall));
        Assert.Equal(Form.RoundedGram, Route.GramFormFor(tall with { MaySample = false }));
        Assert.Equal(Form.Gram, Route.GramFormFor(tall with { MaySample = false, MayRound = false }));
        Assert.Equal(Form.Gram, Route.GramFormFor(tall with { IsPath = true }));
        Assert.Equal(Form.Gram, Route.GramFormFor(ManySparse with { Columns = 3000, MayRound = false }));
    }

    [Fact]
    public void OneCoupledClassGainsMoreFromTheGramFormThanManyDo()
    {
        SetCosts coupled = FewDense with { IsCoupled = true };

        Assert.Equal(Form.Gram, Route.FormFor(coupled with { Classes = 1 }));
        Assert.Equal(Form.Descent, Route.FormFor(coupled with { Classes = 4 }));
    }

    [Fact]
    public void NoRateOpensAGramFormToASetThatIsTooLarge()
    {
        Assert.Equal(Form.Descent, Route.FormFor(ManyDense with { Columns = 5000, MeasuredSweeps = 1e9 }));
        Assert.Equal(Form.Descent, Route.FormFor(ManySparse with { Memory = 1e8, MeasuredSweeps = 1e9 }));
    }

    private static SetCosts Costs(double columns, double length, double rows) =>
        new(columns, columns * length, rows, IsSparse: length < rows)
        {
            Memory = 16e9,
            CanCopy = true,
            MaySample = true,
            MayRound = true,
        };
}
