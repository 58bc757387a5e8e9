namespace L1Native;

/// <summary>
/// The cumulative hazard of a row whose linear prediction is 0, under a Cox model. It steps up at each time that had an
/// event, and stays level after the last.
/// </summary>
public sealed class BaselineHazard
{
    private readonly double[] times;
    private readonly double[] logHazards;

    /// <summary>Copies rising times, and the log of the cumulative hazard at each.</summary>
    public BaselineHazard(ReadOnlySpan<double> times, ReadOnlySpan<double> logHazards)
    {
        Require.Length(logHazards.Length, times.Length, "The list of hazards");
        Require.Finite(times, "The baseline's times", least: 0);
        for (int k = 1; k < times.Length; k++)
        {
            if (times[k] <= times[k - 1])
                throw Require.BadEntry("The baseline's times", k, times[k], "increasing");
        }

        this.times = times.ToArray();
        this.logHazards = logHazards.ToArray();
    }

    /// <summary>The times at which the hazard steps up.</summary>
    public ReadOnlySpan<double> Times => times;

    /// <summary>Its log at each. The hazard itself could overflow, since real rows may predict far from 0.</summary>
    public ReadOnlySpan<double> LogHazards => logHazards;

    /// <summary>
    /// The latest time to which any row was followed, or null if that is not known. The data says nothing of survival
    /// beyond it.
    /// </summary>
    public double? LastFollowUp { get; init; }

    /// <summary>The chance that a row with this linear prediction has had no event up to and at a time.</summary>
    public double Survival(double linearPrediction, double time) => Math.Exp(-CumulativeHazard(linearPrediction, time));

    /// <summary>The events to expect of a row with this linear prediction if it is at risk through a time.</summary>
    public double CumulativeHazard(double linearPrediction, double time)
    {
        if (double.IsNaN(time) || double.IsNaN(linearPrediction))
            return double.NaN;

        int found = Array.BinarySearch(times, time);
        int last = found >= 0 ? found : ~found - 1;
        return last < 0 ? 0 : Math.Exp(logHazards[last] + linearPrediction);
    }
}
