namespace L1Native;

/// <summary>Turns a Cox fit's risk sets into cumulative hazards.</summary>
internal static class Baselines
{
    /// <summary>
    /// For a model whose predictions are the fitted ones less a level, the baseline of each stratum that has weight.
    /// </summary>
    public static Dictionary<int, BaselineHazard> Of(Blend fitted, SurvivalTimes survival, double level)
    {
        var likelihood = (PartialLikelihood)fitted.Penalised.Response.Rows;
        RiskSets sets = likelihood.Sets;
        double[] logSteps = likelihood.LogHazardSteps(fitted.Predictions());
        int RowOf(int term) => sets.EventsOf(sets.Terms[term])[0];
        ILookup<int, (double Time, double LogStep)> steps = Enumerable
            .Range(0, logSteps.Length)
            .Reverse()
            .ToLookup(k => survival.StratumOf(RowOf(k)), k => (survival.Times[RowOf(k)], logSteps[k] + level));

        return Enumerable
            .Range(0, likelihood.Count)
            .Where(row => likelihood.Weights[row] > 0)
            .GroupBy(survival.StratumOf, row => survival.Times[row])
            .OrderBy(times => times.Key)
            .ToDictionary(times => times.Key, times => Accumulate(steps[times.Key], lastFollowUp: times.Max()));
    }

    private static BaselineHazard Accumulate(IEnumerable<(double Time, double LogStep)> steps, double lastFollowUp)
    {
        var times = new List<double>();
        var logHazards = new List<double>();
        double logHazard = double.NegativeInfinity;
        foreach ((double time, double logStep) in steps)
        {
            logHazard = Math.Max(logHazard, logStep) + double.LogP1(Math.Exp(-Math.Abs(logHazard - logStep)));
            if (times.Count > 0 && times[^1] == time)
            {
                logHazards[^1] = logHazard;
                continue;
            }

            times.Add(time);
            logHazards.Add(logHazard);
        }
        return new BaselineHazard([.. times], [.. logHazards]) { LastFollowUp = lastFollowUp };
    }
}
