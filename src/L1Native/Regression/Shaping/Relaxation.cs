namespace L1Native;

/// <summary>
/// The relaxed lasso: it refits a fitter's support with no penalty but the bounds, and blends the two models. Where the
/// refit has no single finite answer, the penalised model stands alone.
/// </summary>
internal sealed class Relaxation(Fitter fitter)
{
    /// <summary>The penalised model's shares that cross-validation tries. On a tie, the first wins.</summary>
    private static readonly double[] Choices = [1, 0.75, 0.5, 0.25, 0];

    private Fitter? refitter;

    /// <summary>For each column, 1 if the last refit held it at 0, and otherwise 0.</summary>
    private double[] held = [];
    private bool refitConverged;

    /// <summary>How many blends have fallen back on the penalised model.</summary>
    private int failures;

    /// <summary>The shares that a cross-validation must score.</summary>
    public static double[] SharesFor(FitOptions options) => options.ChooseRelax ? Choices : [options.Relax];

    /// <summary>Blends the fitter's current model.</summary>
    public Blend At(double share)
    {
        if (share == 1)
            return Blend.Of(fitter);
        if (TryRefit())
            return new Blend(fitter, refitter!, share);

        // A refit that the deadline cut short shows nothing.
        if (fitter.Job.Deadline.Reason is null)
            failures++;
        return Blend.Of(fitter);
    }

    public IEnumerable<string> Warnings()
    {
        if (failures > 0)
        {
            yield return $"At {failures} of the lambdas, the unpenalised refit reached no single finite answer, "
                + "so the model there is the penalised one.";
        }
    }

    private bool TryRefit()
    {
        ReadOnlySpan<double> point = fitter.Point;
        double[] factors = fitter.Design.L1Factors;
        double[] outside = new double[point.Length];
        for (int k = 0; k < point.Length; k++)
            outside[k] = point[k] == 0 && factors[k] > 0 ? 1 : 0;

        // Along a path, many lambdas share a support.
        if (outside.SequenceEqual(held))
            return refitConverged;

        held = outside;
        refitConverged = false;
        double parameters = point.Length - Vectors.Sum(held);
        bool wouldInterpolate = !fitter.IsCompressed && parameters >= fitter.Job.Statistics.CountWeightedRows();
        if (wouldInterpolate || fitter.Job.Deadline.HasPassed())
            return false;

        refitter ??= fitter.With(PenaltyForm.Lasso with { HasBounds = fitter.Form.HasBounds });
        refitter.MoveTo(point);
        refitConverged = refitter.FitUnpenalised(held) == SolveStatus.Converged;
        return refitConverged;
    }
}
