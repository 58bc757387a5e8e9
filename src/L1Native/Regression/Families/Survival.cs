namespace L1Native;

/// <summary>The times and events of a Cox fit. Its folds share them, and so sort them only once.</summary>
internal sealed class Survival
{
    private readonly double[] times;
    private readonly FitOptions options;
    private readonly int[] order;

    /// <summary>Takes checked times, and encodes them in place. Its own copy has their ties made exact.</summary>
    public Survival(double[] times, double[] weights, FitOptions options)
    {
        this.options = options;
        ReadOnlySpan<double> events = options.Events.Span;
        for (int row = 0; row < times.Length; row++)
            times[row] = double.CopySign(times[row], events.IsEmpty || events[row] == 1 ? 1 : -1);

        this.times = TiedTimes.Of(times, weights);

        Require.That(
            EventShare(weights) > 0,
            "There is nothing to fit: every row is censored, so there are no events."
        );
        order = RiskSets.Sort(this.times);
    }

    /// <summary>The weight of the rows that end in an event.</summary>
    public double EventShare(double[] weights)
    {
        double share = 0;
        for (int row = 0; row < times.Length; row++)
            share += RiskSets.IsEvent(times[row]) ? weights[row] : 0;
        return share;
    }

    /// <summary>The loss under weights that are in proportion to the given ones, wherever they are not 0.</summary>
    public PartialLikelihood LossUnder(double[] weights, double[]? offsets = null)
    {
        int heaviest = weights.AsSpan().IndexOf(Vectors.MaxAbs(weights));
        double given = options.Weights.IsEmpty ? 1 : options.Weights.Span[heaviest];
        double constant = EventShare(weights) * (Math.Log(given) - Math.Log(weights[heaviest]));
        var sets = new RiskSets(times, order, weights, options.Loss.Ties!.Value);
        return new PartialLikelihood(options.Loss, sets, times, weights, offsets, constant);
    }

    /// <summary>The baseline of a model whose predictions are the fitted ones, less a level.</summary>
    public static BaselineHazard BaselineOf(Blend fitted, double level)
    {
        var likelihood = (PartialLikelihood)fitted.Penalised.Response.Rows;
        double[] steps = likelihood.LogHazardSteps(fitted.Predictions());
        var times = new List<double>();
        var logHazards = new List<double>();
        double logHazard = double.NegativeInfinity;
        for (int k = steps.Length - 1; k >= 0; k--)
        {
            logHazard = Math.Max(logHazard, steps[k]) + double.LogP1(Math.Exp(-Math.Abs(logHazard - steps[k])));
            RiskSets.Term term = likelihood.Sets.Terms[k];
            bool isLastOfItsTime = term.Gone == 0;
            if (!isLastOfItsTime)
                continue;

            times.Add(likelihood.Targets[likelihood.Sets.Rows[term.First]]);
            logHazards.Add(logHazard + level);
        }

        double lastFollowUp = Math.Abs(likelihood.Targets[likelihood.Sets.Rows[0]]);
        return new BaselineHazard([.. times], [.. logHazards]) { LastFollowUp = lastFollowUp };
    }
}
