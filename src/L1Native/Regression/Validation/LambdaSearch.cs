namespace L1Native;

/// <summary>Cross-validates a fit. If far cells spoil the curve, it does so again without scoring their rows.</summary>
internal sealed class LambdaSearch(Setup setup, LambdaGrid grid)
{
    /// <summary>A far cell hides those in columns that enter later, so a curve can be spoilt more than once.</summary>
    private const int MostRepeats = 3;

    /// <summary>The problem of all rows, if it was compressed along with the folds'.</summary>
    public CompressedProblem? AllRows { get; private set; }

    public List<string> Warnings { get; } = [];

    /// <summary>The cells that the warnings name.</summary>
    public List<Cell> FarCells { get; } = [];

    private FitJob Job => setup.Design.Job;

    /// <summary>Null if the call was stopped before any lambda was scored.</summary>
    public CrossValidationResult? Run()
    {
        FoldAssignment folds = FoldAssignment.Of(Job);
        Warnings.AddRange(folds.Warnings);
        Screening.Prepare(setup.Design, solves: folds.Count * grid.Planned.Length);
        var validation = new CrossValidation(setup, folds, grid);
        CrossValidationResult? curve = validation.Run();
        AllRows = validation.Fitters.AllRows;

        for (int repeat = 0; repeat < MostRepeats && Job.Deadline.Reason is null; repeat++)
        {
            if (FarRows.Find(validation) is not FarRows far)
                break;

            // A checkpoint keeps the first curve, from which a resumed call finds the same rows.
            var again = new CrossValidation(setup with { Checkpoint = null }, far.Folds, grid);
            CrossValidationResult? mended = again.Run();
            Warnings.Add(far.Warning);
            FarCells.AddRange(far.Cells.Select(cell => cell with { Column = Job.GivenColumn(cell.Column) }));
            if (mended is null)
                break;

            validation = again;
            curve = mended;
        }

        Warnings.AddRange(validation.Warnings);
        return curve;
    }
}
