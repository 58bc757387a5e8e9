namespace L1Native;

/// <summary>
/// The lambdas between a model that is nearly empty and one that is nearly unpenalised. The l1 term is weighed against
/// the gradient and the ridge term against the curvature, so the range suits any l1 ratio and any units.
/// </summary>
/// <param name="Top">The first lambda.</param>
/// <param name="MinRatio">The last, as a share of the first.</param>
internal readonly record struct LambdaRange(double Top, double MinRatio)
{
    /// <summary>With more columns than rows, small lambdas only interpolate the data, and slowly.</summary>
    private const double WideMinRatio = 0.01;

    /// <summary>Otherwise the range runs on until the fit is nearly the unpenalised one.</summary>
    private const double TallMinRatio = 1e-4;

    /// <summary>A column is relevant if its gradient at the null model reaches this share of the largest.</summary>
    private const double RelevantShare = 0.1;

    /// <summary>The range from a lambdaMax down, for a convex fit that stands at its null model.</summary>
    /// <param name="guide">That fit.</param>
    /// <param name="lambdaMax">Where the range starts, unless the penalty is ridge alone.</param>
    /// <param name="largestSlope">
    /// In the data's units, a bound on the slopes that a good fit can hold against the penalty.
    /// </param>
    public static LambdaRange Of(Fitter guide, double lambdaMax, double largestSlope = double.PositiveInfinity)
    {
        FitJob job = guide.Job;
        double depth = job.Shape.WeightedRows < job.Shape.Columns ? WideMinRatio : TallMinRatio;
        if (!(lambdaMax > 0))
            return new(lambdaMax, depth);

        Columns columns = Survey(guide);
        Response response = guide.Response;
        double slopeUnit = response.ValueUnit / response.Unit;
        double curvatureUnit = slopeUnit / response.Unit;
        double slope = largestSlope / slopeUnit;
        double l1Ratio = guide.Form.L1Ratio;

        // On unstandardised columns of like sizes, the root leaves the usual depth to decide.
        double l1Weight = Math.Sqrt(depth) * Math.Min(slope, columns.LargestGradient);
        double byL1 = l1Weight * slopeUnit / (l1Ratio * columns.HeaviestL1);
        double ridgeWeight = depth * Math.Min(slope, 1) / response.Spread;
        double byRidge = ridgeWeight * curvatureUnit / ((1 - l1Ratio) * columns.HeaviestRidge);

        double ridgeTop = columns.RidgeScale * curvatureUnit / PenaltyScales.RidgeL1Ratio;
        double top = l1Ratio == 0 && double.IsNormal(ridgeTop) ? ridgeTop : lambdaMax;
        double needed = double.MinNumber(byL1, byRidge) / top;
        return new(top, double.IsNormal(needed) ? Math.Min(depth, needed) : depth);
    }

    /// <summary>The range for a loss that is a multiple of this one's.</summary>
    public LambdaRange Times(double multiple) => this with { Top = multiple * Top };

    /// <summary>
    /// A column that the caller penalises more than others is meant to enter late, so each counts with the least
    /// factor.
    /// </summary>
    private static Columns Survey(Fitter guide)
    {
        Design design = guide.Design;
        double[] gradients = new double[design.Features];
        double leastFactor = double.PositiveInfinity;
        for (int place = 0; place < design.L1Factors.Length; place++)
        {
            int k = place % design.View.Columns;
            if (design.L1Factors[place] == 0)
                continue;

            gradients[k] = Math.Max(gradients[k], Math.Abs(guide.Gradient[place]));
            leastFactor = Math.Min(leastFactor, design.L1Factors[place] / design.ConversionOf(k));
        }

        double largest = Vectors.MaxAbs(gradients);
        double heaviest = 0;
        double ridgeScale = 0;
        for (int k = 0; k < gradients.Length; k++)
        {
            if (gradients[k] >= RelevantShare * largest)
                heaviest = Math.Max(heaviest, design.ConversionOf(k));
            if (gradients[k] > 0 && design.RidgeFactors.Length > 0)
                ridgeScale = Math.Max(ridgeScale, gradients[k] / design.RidgeFactors[k]);
        }

        return new(largest, leastFactor * heaviest, leastFactor * heaviest * heaviest, ridgeScale);
    }

    /// <summary>What the penalised columns are like at the null model, in the solver's units.</summary>
    /// <param name="LargestGradient">The largest size of a gradient.</param>
    /// <param name="HeaviestL1">The largest l1 factor of a relevant column.</param>
    /// <param name="HeaviestRidge">The largest ridge factor of one.</param>
    /// <param name="RidgeScale">The multiple of the ridge factors under which no coefficient passes about 1.</param>
    private readonly record struct Columns(
        double LargestGradient,
        double HeaviestL1,
        double HeaviestRidge,
        double RidgeScale
    );
}
