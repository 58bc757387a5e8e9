namespace L1Native;

/// <summary>Explains a fit that ran out of steps or digits before it had its proof.</summary>
internal static class Shortfall
{
    public static string[] Warn(Fitter fitter, Outcome outcome)
    {
        if (outcome.Status is not (SolveStatus.Stalled or SolveStatus.IterationLimit))
            return [];

        string[] warnings = outcome.WarnIfUnproved(fitter.Job.Options);
        string cells = fitter.Job.NameCells(fitter.FindFarCells());
        return cells == ""
            ? warnings
            :
            [
                .. warnings,
                $"The value at {cells} dwarfs the rest of its column. If it stands for a gap, make it one.",
            ];
    }
}
