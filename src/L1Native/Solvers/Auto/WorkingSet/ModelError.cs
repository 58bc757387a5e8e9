namespace L1Native;

/// <summary>
/// Learns how far the slopes that models predict are from the true ones, and so says when a model is good enough to be
/// the last. Such a model is solved to the whole goal, and its <see cref="ModelSlopes"/> give the proof.
/// </summary>
internal sealed class ModelError(RowLosses losses)
{
    private ModelSlopes? slopes;

    /// <summary>The residual that the last model began at, until its slopes have been judged.</summary>
    private double? unjudged;

    /// <summary>The mismatch for each unit of that residual's square, in the last two models.</summary>
    private double latest = double.NaN;
    private double earlier = double.NaN;

    /// <summary>The slopes that a model predicts after a whole step, which began at the given residual.</summary>
    public ModelSlopes Predict(ModelSolver solver, RowPoint at, ReadOnlySpan<double> image, double residual)
    {
        slopes ??= new ModelSlopes(losses);
        at.Slopes.CopyTo(slopes.Values, 0);
        solver.AddSlopeChanges(image, slopes.Values);
        unjudged = residual;
        return slopes;
    }

    /// <summary>Whether a model that begins here, at the given residual, is likely to leave little enough.</summary>
    public bool AllowsLastModel(RowPoint at, double residual, Accuracy goal)
    {
        if (unjudged is double before)
            (earlier, latest) = (latest, slopes!.Mismatch(at) / (before * before));
        unjudged = null;
        return double.MaxNumber(latest, earlier) * residual * residual <= ModelSlopes.AllowedMismatch(goal);
    }
}
