namespace L1Native;

/// <summary>
/// How long the main engine may crawl before Newton gets a turn. Each turn that fails doubles the wait, so that
/// fruitless tries stay a small share of the work.
/// </summary>
internal sealed class Patience
{
    /// <summary>A step that leaves more than this share of the residual is slow.</summary>
    private const double SlowContraction = 0.1;

    /// <summary>The first step from a far start is often slow, so one alone is no evidence.</summary>
    private const int FirstLimit = 2;

    /// <summary>Newton may begin to pay at any time, so it is never put off for longer than this.</summary>
    private const int LargestLimit = 16;

    private int limit = FirstLimit;
    private int slowSteps;

    /// <summary>Whether the latest step was slow, and enough were before it.</summary>
    public bool HasRunOut { get; private set; }

    public void Reset() => StartWaiting(FirstLimit);

    public void Extend() => StartWaiting(Math.Min(2 * limit, LargestLimit));

    /// <summary>Takes note of the share of the residual that a step left.</summary>
    public void Note(double contraction)
    {
        bool isSlow = contraction > SlowContraction;
        if (isSlow)
            slowSteps++;
        HasRunOut = isSlow && slowSteps >= limit;
    }

    private void StartWaiting(int steps)
    {
        limit = steps;
        slowSteps = 0;
        HasRunOut = false;
    }
}
