namespace L1Native.Cli;

/// <summary>Evenly spaced steps of a solve, and its last, in bounded memory.</summary>
internal sealed class History
{
    /// <summary>Even half of these give about one step for each pixel across a panel.</summary>
    private const int Capacity = 2048;

    private readonly List<Iteration> kept = [];
    private long seen;
    private long stride = 1;

    /// <summary>The latest step, if it fell between those that are kept.</summary>
    private Iteration? trailing;

    public IReadOnlyList<Iteration> Steps => trailing is { } last ? [.. kept, last] : kept;

    public void Add(Iteration step)
    {
        bool isOnStride = seen % stride == 0;
        seen++;
        if (!isOnStride)
        {
            trailing = step;
            return;
        }

        trailing = null;
        kept.Add(step);
        if (kept.Count > Capacity)
            DropEveryOtherStep();
    }

    private void DropEveryOtherStep()
    {
        int remaining = (kept.Count + 1) / 2;
        for (int k = 0; k < remaining; k++)
            kept[k] = kept[2 * k];
        kept.RemoveRange(remaining, kept.Count - remaining);
        stride *= 2;
    }
}
