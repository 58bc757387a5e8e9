namespace L1Native.Cli;

/// <summary>All that one run of compare found.</summary>
internal sealed record Comparison(IReadOnlyList<Contest> Contests, bool WasCancelled)
{
    public bool Agrees => Contests.All(contest => contest.Agrees);

    /// <summary>The runs of one problem mostly give the same ones.</summary>
    public IEnumerable<string> Warnings =>
        Contests.SelectMany(contest => contest.Entries).SelectMany(entry => entry.Result.Warnings).Distinct();

    /// <summary>Converged if every run did, and otherwise why the first that did not stopped.</summary>
    public SolveStatus Status
    {
        get
        {
            if (WasCancelled)
                return SolveStatus.Cancelled;

            Entry? stopped = Contests.SelectMany(contest => contest.Entries).FirstOrDefault(entry => !entry.Converged);
            return stopped?.Result.Status ?? SolveStatus.Converged;
        }
    }
}
