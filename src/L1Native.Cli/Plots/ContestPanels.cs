namespace L1Native.Cli;

/// <summary>The pictures of compare. Each operator keeps one colour, and only runs that converged are drawn.</summary>
internal static class ContestPanels
{
    private static readonly string[] Forms = [OperatorForms.Dct, OperatorForms.Dense, OperatorForms.Sparse];
    private static readonly Axis Time = new("Milliseconds", Logarithmic: true);

    public static IReadOnlyList<Panel> Of(IReadOnlyList<Contest> contests) =>
        contests is [Contest only]
            ? [Runs(only)]
            : [Winners(contests), .. contests.GroupBy(contest => contest.Name).Select(Growth)];

    private static Panel Runs(Contest contest)
    {
        Entry[] entries = [.. contest.Entries.Where(entry => entry.Converged)];
        return new(
            Words.Name(contest.Name),
            Time,
            new("", Reversed: true, Names: [.. entries.Select(entry => $"{entry.Operator} on {entry.Blas}")]),
            [
                .. entries.Select(
                    (entry, k) =>
                        new Series(
                            null,
                            Mark.Badges,
                            Array.IndexOf(Forms, entry.Operator),
                            [entry.Result.Elapsed.TotalMilliseconds],
                            [k]
                        )
                        {
                            Notes = [Words.Duration(entry.Result.Elapsed)],
                        }
                ),
            ]
        );
    }

    private static Panel Winners(IReadOnlyList<Contest> contests)
    {
        string[] kinds = [.. contests.Select(contest => contest.Name).Distinct()];
        int[] sizes = [.. contests.Select(Columns).Distinct().Order()];
        IEnumerable<Series> wins = Forms.Select(
            (form, colour) =>
            {
                Contest[] won = [.. contests.Where(contest => contest.Fastest?.Operator == form)];
                return new Series(
                    form,
                    Mark.Badges,
                    colour,
                    [.. won.Select(contest => Array.IndexOf(sizes, Columns(contest)))],
                    [.. won.Select(contest => Array.IndexOf(kinds, contest.Name))]
                )
                {
                    Notes = [.. won.Select(Lead)],
                };
            }
        );
        return new(
            "The fastest operator, and its lead over the next",
            new("Columns", Names: [.. sizes.Select(size => $"{size:N0}")]),
            new("", Reversed: true, Names: kinds),
            [.. wins]
        );
    }

    private static string Lead(Contest contest) =>
        contest
            .Entries.Where(entry => entry.Converged && entry.Operator != contest.Fastest!.Operator)
            .MinBy(entry => entry.Result.Elapsed)
            is { } next
            ? $"{next.Result.Elapsed / contest.Fastest!.Result.Elapsed:F1} times"
            : "alone";

    private static Panel Growth(IGrouping<string, Contest> family) =>
        new(
            family.Key,
            new("Columns", Logarithmic: true),
            Time,
            [
                .. family
                    .SelectMany(contest =>
                        contest
                            .Entries.Where(entry => entry.Converged)
                            .Select(entry => (Size: Columns(contest), Entry: entry))
                    )
                    .GroupBy(run => (run.Entry.Operator, run.Entry.Blas))
                    .Select(runs => new Series(
                        $"{runs.Key.Operator} on {runs.Key.Blas}",
                        Mark.LineAndDots,
                        Array.IndexOf(Forms, runs.Key.Operator),
                        [.. runs.Select(run => run.Size)],
                        [.. runs.Select(run => run.Entry.Result.Elapsed.TotalMilliseconds)]
                    )
                    {
                        Dashed = runs.Key.Blas != Backend.Managed.Name,
                    }),
            ]
        );

    private static int Columns(Contest contest) => contest.Problem.Operator.Columns;
}
