namespace L1Native.Cli;

/// <summary>The pictures of compare. Each operator keeps one colour, and only runs that converged are drawn.</summary>
internal static class ContestPanels
{
    private static readonly Axis TimeAxis = new("Milliseconds", Logarithmic: true);

    public static IReadOnlyList<Panel> Of(IReadOnlyList<Contest> contests)
    {
        if (contests is [Contest only])
            return [RunTimes(only)];

        IEnumerable<Panel> growthOfEachKind = contests.GroupBy(contest => contest.Name).Select(Growth);
        return [Winners(contests), .. growthOfEachKind];
    }

    /// <summary>A row for each run of one problem, with a badge at its time.</summary>
    private static Panel RunTimes(Contest contest)
    {
        Entry[] entries = [.. contest.ConvergedEntries];
        var runAxis = new Axis("", Reversed: true, Names: [.. entries.Select(entry => entry.Label)]);
        return new Panel(Words.Name(contest.Name), TimeAxis, runAxis, [.. entries.Select(TimeBadge)]);
    }

    private static Series TimeBadge(Entry entry, int row)
    {
        TimeSpan time = entry.Result.Elapsed;
        return new Series(Label: null, Mark.Badges, ColourOf(entry.Form), [time.TotalMilliseconds], [row])
        {
            Notes = [Words.Duration(time)],
        };
    }

    /// <summary>
    /// A grid of sizes and kinds of problem, with a badge in the colour of each one's fastest operator.
    /// </summary>
    private static Panel Winners(IReadOnlyList<Contest> contests)
    {
        int[] sizes = [.. contests.Select(Columns).Distinct().Order()];
        string[] kinds = [.. contests.Select(contest => contest.Name).Distinct()];
        return new Panel(
            "The fastest operator, and its lead over the next",
            new Axis("Columns", Names: [.. sizes.Select(size => $"{size:N0}")]),
            new Axis("", Reversed: true, Names: kinds),
            [.. Enum.GetValues<OperatorForm>().Except([OperatorForm.Parts]).Select(WinsOf)]
        );

        Series WinsOf(OperatorForm form)
        {
            Contest[] won = [.. contests.Where(contest => contest.Fastest?.Form == form)];
            double[] x = [.. won.Select(contest => Array.IndexOf(sizes, Columns(contest)))];
            double[] y = [.. won.Select(contest => Array.IndexOf(kinds, contest.Name))];
            return new Series(form.Name(), Mark.Badges, ColourOf(form), x, y) { Notes = [.. won.Select(Lead)] };
        }
    }

    private static string Lead(Contest contest)
    {
        OperatorForm winner = contest.Fastest!.Form;
        IEnumerable<Entry> rivals = contest.ConvergedEntries.Where(entry => entry.Form != winner);
        Entry? runnerUp = rivals.MinBy(entry => entry.Result.Elapsed);
        return runnerUp is null ? "alone" : $"{contest.TimeRatio(runnerUp):F1} times";
    }

    /// <summary>Time against size for one kind of problem, with a line for each operator and BLAS.</summary>
    private static Panel Growth(IGrouping<string, Contest> kind)
    {
        IEnumerable<SizedRun> runs = kind.SelectMany(SizedRuns);
        Series[] lines = [.. runs.GroupBy(run => run.Entry.Label).Select(GrowthLine)];
        return new Panel(kind.Key, new Axis("Columns", Logarithmic: true), TimeAxis, lines);
    }

    private static IEnumerable<SizedRun> SizedRuns(Contest contest) =>
        contest.ConvergedEntries.Select(entry => new SizedRun(Columns(contest), entry));

    private static Series GrowthLine(IEnumerable<SizedRun> runs)
    {
        Entry first = runs.First().Entry;
        double[] sizes = [.. runs.Select(run => run.Columns)];
        double[] times = [.. runs.Select(run => run.Entry.Result.Elapsed.TotalMilliseconds)];
        bool isNative = first.Blas != Backend.Managed.Name;
        return new Series(first.Label, Mark.LineAndDots, ColourOf(first.Form), sizes, times) { Dashed = isNative };
    }

    private static Colour ColourOf(OperatorForm form) =>
        form switch
        {
            OperatorForm.Dct or OperatorForm.Parts => Colour.Blue,
            OperatorForm.Dense => Colour.Orange,
            _ => Colour.Green,
        };

    private static int Columns(Contest contest) => contest.Operator.Columns;

    private sealed record SizedRun(int Columns, Entry Entry);
}
