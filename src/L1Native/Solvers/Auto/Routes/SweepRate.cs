namespace L1Native;

/// <summary>
/// Measures how many sweeps one Gram matrix would have replaced. Work that has gone on for so long is expected to go on
/// as long again, so a wrong choice of form costs at most a small multiple of the right one.
/// </summary>
internal sealed class SweepRate
{
    private int onTheseWeights;

    /// <summary>The sweeps since a model was last solved.</summary>
    public int Fruitless { get; private set; }

    public int Expected { get; private set; }

    public void Note(DescentResult result, double allowance)
    {
        onTheseWeights += result.Sweeps;
        Fruitless = result.IsSolved ? 0 : Fruitless + result.Sweeps;
        if (Fruitless < allowance)
            return;

        Expected = 2 * Fruitless;
        Fruitless = 0;
    }

    public void NoteNewWeights() => onTheseWeights = 0;

    /// <summary>Weights that outlive a penalty belong to a path, which has more penalties to come.</summary>
    public void NoteNewPenalty() => Expected = Math.Max(Expected, 2 * onTheseWeights);
}
