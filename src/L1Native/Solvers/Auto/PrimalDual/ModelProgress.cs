namespace L1Native;

/// <summary>How a model stands at the primal-dual iterate.</summary>
/// <param name="Residual">The model's own residual.</param>
/// <param name="Error">Roughly how far the true gradient is from the model's.</param>
/// <param name="Gain">How far the model has fallen.</param>
internal readonly record struct ModelStanding(double Residual, double Error, double Gain);

/// <summary>Decides when the primal-dual iteration has solved one model well enough.</summary>
/// <param name="firstResidual">The residual at the point that the model is built around.</param>
/// <param name="tolerance">The solver's tolerance.</param>
/// <param name="firstIteration">The iterations that were spent on earlier models.</param>
internal sealed class ModelProgress(double firstResidual, double tolerance, long firstIteration)
{
    /// <summary>
    /// The iterations after which any gain is proposed, so that the best point keeps up.
    /// </summary>
    private const int IterationsPerProposal = 1000;

    /// <summary>A fall to this share is worth a new model, whose weights are better.</summary>
    private const double ResidualShare = 0.01;

    /// <summary>This far under the tolerance, a model that still shows no gain has none to give.</summary>
    private const double ExhaustedShare = 1e-3;

    /// <summary>A residual under this share of the best so far counts as progress.</summary>
    private const double ProgressShare = 0.9;

    /// <summary>Without progress, the iteration gives up once its count has about trebled.</summary>
    private const int PatienceFactor = 3;
    private const int LeastPatience = 2000;

    private double bestResidual = double.PositiveInfinity;
    private long lastHopefulIteration;

    /// <summary>
    /// Takes note of the standing after so many iterations in all, and returns whether to stop there.
    /// </summary>
    public bool ShouldStop(ModelStanding standing, long iterations)
    {
        if (standing.Residual < ProgressShare * bestResidual)
        {
            bestResidual = standing.Residual;
            lastHopefulIteration = PatienceFactor * iterations + LeastPatience;
        }

        // Solving a model beyond its own error is wasted work.
        double goal = Math.Max(tolerance, Math.Max(standing.Error, ResidualShare * firstResidual));
        bool isDue = standing.Residual <= goal || iterations >= firstIteration + IterationsPerProposal;
        bool isExhausted = standing.Residual <= ExhaustedShare * tolerance;
        return (isDue && standing.Gain > 0) || isExhausted || iterations > lastHopefulIteration;
    }
}
