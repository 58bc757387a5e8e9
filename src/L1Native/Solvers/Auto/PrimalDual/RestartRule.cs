namespace L1Native;

/// <summary>What to do after one step of the Halpern iteration.</summary>
internal enum RestartVerdict
{
    Continue,
    Restart,

    /// <summary>The moves are growing, which they cannot unless the operator's norm was taken too small.</summary>
    Diverging,
}

/// <summary>Decides when one run of the Halpern iteration should end, from the lengths of its moves.</summary>
internal sealed class RestartRule
{
    /// <summary>Moves this many times the first are no accident of rounding.</summary>
    private const double DivergingGrowth = 10;

    /// <summary>A run has done its work once its moves have shrunk to this share of the first.</summary>
    private const double SufficientDecay = 0.2;

    /// <summary>
    /// Restarts also rebalance the steps, so no run may be much more than this share of all iterations.
    /// </summary>
    private const double LongestShare = 0.2;
    private const int ShortestLimit = 16;

    private int steps;
    private double firstMove;

    /// <summary>Judges the run's next move, given the iterations of all runs so far.</summary>
    public RestartVerdict Judge(double move, long allIterations)
    {
        steps++;
        if (steps == 1)
            firstMove = move;
        if (!(move <= DivergingGrowth * firstMove))
            return RestartVerdict.Diverging;

        bool hasConverged = move <= SufficientDecay * firstMove;
        bool isTooLong = steps >= LongestShare * allIterations + ShortestLimit;

        return hasConverged || isTooLong ? RestartVerdict.Restart : RestartVerdict.Continue;
    }
}
