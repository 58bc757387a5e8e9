namespace L1Native;

/// <summary>A model that lies between two fitters' current ones: a penalised fit, and its unpenalised refit.</summary>
/// <param name="Penalised">The fitter of the penalised model.</param>
/// <param name="Refit">A fitter on the same design and response.</param>
/// <param name="Share">The penalised model's share.</param>
internal sealed record Blend(Fitter Penalised, Fitter Refit, double Share)
{
    /// <summary>The loss in the solver's units.</summary>
    public double LossValue => Share == 1 ? Penalised.LossValue : Penalised.LossAt(Predictions());

    public static Blend Of(Fitter alone) => new(alone, alone, Share: 1);

    /// <summary>The share of the null model's deviance that this one explains, given that model's loss.</summary>
    public double ExplainedDeviance(double nullLoss)
    {
        double explainable = nullLoss - Penalised.LeastLoss;
        return explainable > 0 ? (nullLoss - LossValue) / explainable : 0;
    }

    public SparseModel Model() =>
        Share == 1
            ? Penalised.Model()
            : Penalised.Design.ToModel(Mix(Penalised.Point, Refit.Point), Penalised.Response);

    /// <inheritdoc cref="Fitter.Predictions"/>
    public ReadOnlySpan<double> Predictions() =>
        Share == 1 ? Penalised.Predictions : Mix(Penalised.Predictions, Refit.Predictions);

    /// <inheritdoc cref="Fitter.PredictionOf"/>
    public double PredictionOf(int row) =>
        Share == 1
            ? Penalised.PredictionOf(row)
            : double.Lerp(Refit.PredictionOf(row), Penalised.PredictionOf(row), Share);

    private double[] Mix(ReadOnlySpan<double> penalised, ReadOnlySpan<double> refit)
    {
        double[] mixed = new double[penalised.Length];
        Vectors.Combine(Share, penalised, 1 - Share, refit, mixed);
        return mixed;
    }
}
