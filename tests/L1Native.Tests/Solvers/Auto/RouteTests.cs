namespace L1Native.Tests.Solvers.Auto;

/// <summary>The choice between a working set's two forms.</summary>
public class RouteTests
{
    private static readonly SetCosts FewDense = new(Columns: 50, Entries: 50 * 1e4, Rows: 1e4, IsSparse: false);
    private static readonly SetCosts ManyDense = new(Columns: 2000, Entries: 2000 * 1e4, Rows: 1e4, IsSparse: false);
    private static readonly SetCosts ManySparse = new(Columns: 2000, Entries: 2000 * 20, Rows: 1e4, IsSparse: true);

    [Fact]
    public void TheGramFormSuitsFewDenseColumnsAndKnownEntries()
    {
        Assert.Equal(Form.Gram, Route.FormFor(FewDense, knownColumns: 0, measuredSweeps: 0));
        Assert.Equal(Form.Descent, Route.FormFor(ManyDense, knownColumns: 0, measuredSweeps: 0));
        Assert.Equal(Form.Gram, Route.FormFor(ManyDense, knownColumns: 1990, measuredSweeps: 0));
        Assert.Equal(Form.Descent, Route.FormFor(ManySparse, knownColumns: 2000, measuredSweeps: 0));
        Assert.True(Route.AllowedDrift(Form.Gram, FewDense) < Route.AllowedDrift(Form.Gram, ManyDense));
    }

    [Fact]
    public void KnownEntriesCountForNothingOnALargeSetWhoseWeightsChange() =>
        Assert.Equal(
            Form.Descent,
            Route.FormFor(ManyDense with { WeightsChange = true }, knownColumns: 2000, measuredSweeps: 0)
        );

    [Fact]
    public void DescentHandsOverOnceItsFruitlessSweepsHaveCostAGramSolve()
    {
        var rate = new SweepRate();
        double allowance = Route.SweepAllowance(ManySparse);
        int sweeps = 0;
        for (; Route.FormFor(ManySparse, knownColumns: 0, rate.Expected) == Form.Descent && sweeps < 1e6; sweeps++)
            rate.Note(new DescentResult(Sweeps: 1, IsSolved: false), allowance);

        Assert.InRange(sweeps * ManySparse.Sweep / ManySparse.Gram(knownColumns: 0), 1, 1.1);
        Assert.Equal(Form.Descent, Route.FormFor(ManySparse with { Columns = 4000 }, knownColumns: 0, rate.Expected));
    }

    [Fact]
    public void SolvedModelsCountOnlyWhereTheirWeightsOutliveAPenalty()
    {
        var rate = new SweepRate();
        for (int model = 0; model < 100; model++)
            rate.Note(new DescentResult(Sweeps: 5, IsSolved: true), allowance: 20);
        Assert.Equal(0, rate.Expected);

        rate.NoteNewPenalty();
        Assert.Equal(Form.Gram, Route.FormFor(ManyDense, knownColumns: 0, rate.Expected));
    }

    [Fact]
    public void OneCoupledClassGainsMoreFromTheGramFormThanManyDo()
    {
        SetCosts coupled = FewDense with { IsCoupled = true };

        Assert.Equal(Form.Gram, Route.FormFor(coupled with { Classes = 1 }, knownColumns: 0, measuredSweeps: 0));
        Assert.Equal(Form.Descent, Route.FormFor(coupled with { Classes = 4 }, knownColumns: 0, measuredSweeps: 0));
    }

    [Fact]
    public void NoRateOpensTheGramFormToASetThatIsTooLarge() =>
        Assert.Equal(
            Form.Descent,
            Route.FormFor(ManyDense with { Columns = 5000 }, knownColumns: 0, measuredSweeps: 1e9)
        );
}
