namespace L1Native;

/// <summary>
/// Makes the fitter of a fold's training rows, as often as it is asked. Tall least squares comes from the folds' Gram
/// matrices. Any other fold gives its held-out rows no weight, so nothing is copied.
/// </summary>
internal sealed class FoldFitters
{
    /// <summary>All folds' fitters may be alive at once if they take less than this many bytes together.</summary>
    private const double FreeBytes = 50e6;

    /// <summary>A fitter holds about this many numbers for each of its rows, and for each column.</summary>
    private const double VectorsPerFitter = 16;

    /// <summary>
    /// A fitter's copy of its working columns, with their Gram matrix, reaches about this share of the data.
    /// </summary>
    private const double WorkingShare = 0.5;

    /// <summary>A compressed fitter holds R, a Gram matrix, its factor and a copy of the working columns.</summary>
    private const double SquaresPerFitter = 4;

    /// <summary>The folds' moments are kept if they take under 16 MB, or this share of the data.</summary>
    private const double FreeMoments = 2e6;
    private const double MomentsShare = 0.125;

    private readonly Design design;
    private readonly Loss loss;
    private readonly FoldAssignment folds;
    private readonly FoldGrams? grams;

    /// <summary>Each fold's moments, which cost a pass over the data. Null if they are too large to keep.</summary>
    private readonly ColumnMoments?[]? moments;

    public FoldFitters(Design design, Loss loss, FoldAssignment folds)
    {
        this.design = design;
        this.loss = loss;
        this.folds = folds;

        double momentCount = 2.0 * folds.Count * Job.Matrix.Columns;
        if (momentCount <= Math.Max(FreeMoments, MomentsShare * Job.Shape.StoredEntries))
            moments = new ColumnMoments?[folds.Count];

        // Compressed rows give only the loss, and only on all the rows that a fold leaves out.
        bool needsPredictions = Job.Options.Score is not null || folds.Scored != Job;
        if (needsPredictions || !RowCompression.IsWorthTrying(design, loss))
            return;

        var response = Response.Of(Job, loss);
        RowCompression? compression;
        if (FoldGrams.AreAffordable(design, folds))
        {
            grams = FoldGrams.TryMeasure(design, response, folds);
            compression = grams?.OfAllRows().TryCompress(design);
        }
        else
        {
            compression = RowCompression.TryCreate(design, response);
        }

        if (compression is null)
            grams = null;
        else
            AllRows = new CompressedProblem(design, response, compression);
    }

    private FoldFitters(FoldFitters other, Design design)
    {
        this.design = design;
        loss = other.loss;
        folds = other.folds;
        grams = other.grams;
        moments = other.moments;
        AllRows = other.AllRows is null ? null : other.AllRows with { Design = design };
    }

    /// <summary>The problem of all rows, if it could be compressed. The folds' are then compressed too.</summary>
    public CompressedProblem? AllRows { get; }

    /// <summary>Whether there is room for every fold to keep its fitter. It does not depend on the threads.</summary>
    public bool CanAllBeKept => folds.Count * NumbersPerFitter() * sizeof(double) <= FreeBytes;

    /// <summary>The cost of one pass over every fold's problem, in entries read.</summary>
    public double EntriesPerPass =>
        folds.Count * (AllRows is null ? Job.EntriesPerPass : (double)design.Features * design.Features);

    private FitJob Job => design.Job;

    /// <summary>The fitters of the same columns under another penalty. They share what these have measured.</summary>
    public FoldFitters For(Design other) => new(this, other);

    /// <summary>A fold's fitter, at a position that an earlier one reached or else at the usual start.</summary>
    public Fitter Create(int fold, Position? start = null)
    {
        if (AllRows is null)
            return Fitter.Create(TrainingDesign(fold), loss, start);

        Fitter fitter = grams?.Without(fold).TryCreateFitter(design, AllRows.Response)
            ?? Fitter.CreateForManyLambdas(TrainingDesign(fold), loss);
        if (start is not null)
            fitter.MoveTo(start);
        return fitter;
    }

    private Design TrainingDesign(int fold)
    {
        FitJob job = Job.ForFold(folds.WeightsWithout(fold, Job.Weights));
        var training = Design.Of(job, moments?[fold] ?? ColumnMoments.Of(job));
        if (moments is not null)
            moments[fold] = training.Moments;
        return training;
    }

    private double NumbersPerFitter()
    {
        double columns = Job.Matrix.Columns;
        if (grams is not null)
            return SquaresPerFitter * design.Features * design.Features + VectorsPerFitter * columns;
        return Job.Outputs
            * (VectorsPerFitter * (Job.Shape.TotalRows + columns) + WorkingShare * Job.Shape.StoredEntries);
    }
}
