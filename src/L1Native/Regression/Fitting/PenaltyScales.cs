namespace L1Native;

/// <summary>Turns a lambda, in the data's units, into the numbers that multiply the design's penalty factors.</summary>
internal sealed class PenaltyScales(Design design, Response response, double l1Ratio)
{
    /// <summary>Caps a scale, so that its product with the largest factor stays finite.</summary>
    private const double LargestScale = 1e50;

    /// <summary>The cap gives way until the least l1 weight is this, far above a gradient of order 1.</summary>
    private const double ExcludingWeight = 1e3;

    /// <summary>No lambda makes ridge's coefficients vanish, so its lambdaMax is that of this l1 ratio.</summary>
    public const double RidgeL1Ratio = 1e-3;

    private readonly double leastL1Factor = Vectors.LeastPositive(design.L1Factors) ?? 1;
    private readonly double leastRidgeFactor = Vectors.LeastPositive(design.RidgeFactors) ?? 1;

    public bool HasRidge => l1Ratio < 1;

    public double L1(double lambda)
    {
        double cap = Math.Max(LargestScale, ExcludingWeight / leastL1Factor);
        return Math.Min(InSolverUnits(lambda) * l1Ratio, cap);
    }

    public double Ridge(double lambda) => Math.Min(InSolverUnits(lambda) * (1 - l1Ratio) * response.Unit, LargestScale);

    /// <summary>The least l1 weight of any penalised column, plus the least ridge weight.</summary>
    public double Weakest(double lambda) => L1(lambda) * leastL1Factor + Ridge(lambda) * leastRidgeFactor;

    /// <summary>The reverse of <see cref="L1"/>.</summary>
    public double LambdaOf(double l1Scale)
    {
        double ratio = l1Ratio > 0 ? l1Ratio : RidgeL1Ratio;
        return l1Scale / ratio * (response.ValueUnit / response.Unit);
    }

    private double InSolverUnits(double lambda) => lambda * (response.Unit / response.ValueUnit);
}
