using System.CommandLine;
using L1Native.Bench.Gating;
using L1Native.Bench.Paper;
using L1Native.Bench.Peers;
using L1Native.Bench.Studies;

var quick = new Option<bool>("--quick") { Description = "Smaller problems and fewer runs.", Recursive = true };
var renew = new Option<bool>("--renew") { Description = "Write the baseline in place of checking it." };
var trials = new Option<int>("--trials")
{
    Description = "Random problems for each row.",
    DefaultValueFactory = _ => 20,
};
var budget = new Option<double?>("--budget")
{
    Description = "Processor seconds after which a row starts no further trial.",
};
var only = new Option<string>("--only") { Description = "The one method to run beside Auto." }.AcceptOnlyFromAmong([
    .. PaperTables.Methods,
]);
var cell = new Option<string>("--cell") { Description = "Only the problems of this DECIBELS[,COLUMNS[,NONZEROS]]." };
var path = new Argument<string>("path");
trials.Validators.Add(result =>
{
    if (result.GetValueOrDefault<int>() < 1)
        result.AddError("--trials must be 1 or more.");
});

var root = new RootCommand("The benchmarks behind docs/performance.md. Run them through scripts/bench.sh.") { quick };
Add(new("gate", "Checks work counts and allocations against a baseline file.") { path, renew }, args =>
    args.GetValue(renew) ? Gate.Renew(args.GetRequiredValue(path)) : Gate.Check(args.GetRequiredValue(path))
);
Add(new("against", "Times this build beside the library in another folder.") { path }, args =>
    RevisionTimes.Compare(args.GetRequiredValue(path), args.GetValue(quick))
);
Add(new("paper", "Repeats the paper's two tables.") { trials, budget, only, cell }, args =>
    PaperTables.Print(
        args.GetValue(quick),
        args.GetValue(trials),
        args.GetValue(budget) ?? double.PositiveInfinity,
        args.GetValue(only),
        args.GetValue(cell)
    )
);
Add(new("figures", "Writes the traces behind the paper's figures to a folder.") { path }, args =>
    FigureTraces.Write(args.GetRequiredValue(path), args.GetValue(quick))
);
Add(new("robust", "Compares losses on data with gross outliers."), args => Robustness.Print(args.GetValue(quick)));
Add(new("peer", "Serves bench/peers/run.py with fits of the case in a folder.") { path }, args =>
    PeerWorker.Serve(args.GetRequiredValue(path))
);
AddTables(
    "limits",
    "Measures products against memory bandwidth, and growth with size.",
    new() { ["bandwidth"] = Bandwidth.Print, ["growth"] = Growth.Print }
);
AddTables(
    "speedups",
    "Compares methods, thread counts, and cross-validation with a path.",
    new()
    {
        ["methods"] = Speedups.Methods,
        ["fftw"] = LargeTransform.Print,
        ["threads"] = Speedups.Threads,
        ["folds"] = Speedups.Folds,
    }
);
return root.Parse(args).Invoke();

void Add(Command command, Func<ParseResult, int> action)
{
    command.SetAction(action);
    root.Add(command);
}

void AddTables(string name, string description, OrderedDictionary<string, Action<bool>> tables)
{
    var parts = new Argument<string[]>("tables") { Description = "By default, all." }.AcceptOnlyFromAmong([
        .. tables.Keys,
    ]);
    Add(new(name, description) { parts }, args =>
    {
        foreach (string table in args.GetValue(parts) is { Length: > 0 } chosen ? chosen : [.. tables.Keys])
            tables[table](args.GetValue(quick));
        return 0;
    });
}
