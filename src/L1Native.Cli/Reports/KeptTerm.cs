namespace L1Native.Cli;

/// <summary>A term of a formula that is in a fitted model.</summary>
/// <param name="Term">The term.</param>
/// <param name="Kept">How many of its features have a coefficient, in any class.</param>
/// <param name="Importance">The deviation of its part of the linear prediction, over all classes.</param>
internal sealed record KeptTerm(FeatureTerm Term, int Kept, double Importance)
{
    public int Width => Term.Features.End.Value - Term.Features.Start.Value;

    /// <summary>The most important come first. Without a formula there are none. Every rank must call it.</summary>
    public static KeptTerm[] AllOf(FitResult fit, Regression regression)
    {
        if (regression.Data.Schema.Formula is null)
            return [];

        RegressionModel model = fit.Model;
        int[] kept = Ranking.KeptFeatures(model);
        ILinearOperator keptColumns = regression.Data.Features.Restricted(kept);
        var terms = new List<KeptTerm>();
        int end = 0;
        foreach (FeatureTerm term in regression.Data.Schema.Terms)
        {
            int start = end;
            while (end < kept.Length && kept[end] < term.Features.End.Value)
                end++;
            if (end == start)
                continue;

            double variance = 0;
            foreach (int first in Enumerable.Range(0, model.Intercepts.Length).Select(place => place * model.Columns))
            {
                double[] own = Array.ConvertAll(kept[start..end], feature => model.Coefficients[first + feature]);
                variance += own is [double only]
                    ? Math.Pow(only * fit.ColumnDeviations.Span[kept[start]], 2)
                    : VarianceOf(keptColumns.Restricted([.. Enumerable.Range(start, end - start)]), own, regression);
            }

            terms.Add(new KeptTerm(term, end - start, Math.Sqrt(variance)));
        }

        return [.. terms.OrderByDescending(term => term.Importance)];
    }

    private static double VarianceOf(ILinearOperator columns, double[] coefficients, Regression regression)
    {
        double[] effects = new double[columns.Rows];
        columns.Apply(coefficients, effects);
        ReadOnlySpan<double> weights = regression.Data.Weights.GetValueOrDefault().Span;
        double Mean(ReadOnlySpan<double> weights, Func<double, double> value)
        {
            double[] sums = [0, 0];
            for (int row = 0; row < effects.Length; row++)
            {
                double weight = weights.IsEmpty ? 1 : weights[row];
                sums[0] += weight * value(effects[row]);
                sums[1] += weight;
            }

            double[] totals = regression.AddOverRanks(sums);
            return totals[0] / totals[1];
        }

        double mean = Mean(weights, effect => effect);
        return Mean(weights, effect => (effect - mean) * (effect - mean));
    }
}
