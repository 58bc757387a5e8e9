using System.CommandLine;
using L1Native.Bench.Gating;
using L1Native.Bench.Kernels;
using L1Native.Bench.Paper;
using L1Native.Bench.Peers;
using L1Native.Bench.Scaling;
using L1Native.Bench.Soak;
using L1Native.Bench.Solvers;
using L1Native.Bench.Studies;

namespace L1Native.Bench;

/// <summary>The program's command line. scripts/bench.sh builds it, and sets each command's environment.</summary>
internal static class Commands
{
    private static readonly Option<bool> Quick = new("--quick")
    {
        Description = "Smaller problems and fewer runs.",
        Recursive = true,
    };

    public static int Run(string[] arguments)
    {
        var root = new RootCommand("L1Native's benchmarks. Run them through scripts/bench.sh.")
        {
            Quick,
            GateCommand(),
            AgainstCommand(),
            KernelsCommand(),
            TransformsCommand(),
            BackendsCommand(),
            SolversCommand(),
            PaperCommand(),
            FiguresCommand(),
            LimitsCommand(),
            SpeedupsCommand(),
            InverseCommand(),
            StudyCommand("robust", "Compares losses on data with gross outliers.", Robustness.Print),
            StudyCommand("coverage", "Measures how often the holdout's intervals cover.", IntervalCoverage.Print),
            StudyCommand("serving", "Times the prediction of one row, in each form.", ServingCosts.Print),
            SoakCommand(),
            ScalingCommand(),
            PeerCommand(),
            LinkCommand(),
        };
        return root.Parse(arguments).Invoke();
    }

    private static Command GateCommand()
    {
        var renew = new Option<bool>("--renew") { Description = "Write the baseline in place of checking it." };
        var command = new Command("gate", "Checks work counts and allocations against a baseline.") { renew };
        command.SetAction(given =>
        {
            string baseline = Checkout.PathTo("bench/baseline.json");
            return given.GetValue(renew)
                ? Gate.Renew(baseline, [.. Workloads.All()], Console.Out)
                : Gate.Check(baseline, [.. Workloads.All()], Console.Out);
        });
        return command;
    }

    private static Command AgainstCommand()
    {
        var folder = new Argument<string>("folder");
        var command = new Command("against", "Times this build beside the library in another folder.") { folder };
        command.SetAction(given => RevisionTimes.Compare(given.GetRequiredValue(folder), EffortOf(given)));
        return command;
    }

    private static Command KernelsCommand()
    {
        Argument<string[]> groups = Choices("groups", KernelSuite.Groups);
        var command = new Command("kernels", "Times the kernels against FFTW, OpenBLAS and CSparse.") { groups };
        command.SetAction(given => KernelSuite.Run(Chosen(given, groups, KernelSuite.Groups), EffortOf(given)));
        return command;
    }

    private static Command TransformsCommand()
    {
        var command = new Command("transforms", "Times the operators' parts against FFTW, PyWavelets and NumPy.");
        command.SetAction(given => Transforms.Print(EffortOf(given)));
        return command;
    }

    private static Command BackendsCommand()
    {
        var command = new Command("backends", "Times each operation on each installed back end.");
        command.SetAction(given => Backends.Print(EffortOf(given)));
        return command;
    }

    private static Command SolversCommand()
    {
        var command = new Command("solvers", "Times each solver on each operator. Takes BenchmarkDotNet's options.")
        {
            TreatUnmatchedTokensAsErrors = false,
        };
        command.SetAction(given => SolverSuite.Run(given.UnmatchedTokens, EffortOf(given)));
        return command;
    }

    private static Command PaperCommand()
    {
        var trials = new Option<int>("--trials")
        {
            Description = "Random problems for each row.",
            DefaultValueFactory = _ => Experiment.PublishedTrials,
        };
        trials.Validators.Add(result =>
        {
            if (result.GetValueOrDefault<int>() < 1)
                result.AddError("--trials must be 1 or more.");
        });
        var budget = new Option<double?>("--budget")
        {
            Description = "Processor seconds after which a row starts no further trial.",
        };
        var only = new Option<string>("--only") { Description = "The one method to run beside Auto." };
        only.AcceptOnlyFromAmong([.. Experiment.AllMethods]);
        var cell = new Option<string>("--cell")
        {
            Description = "Only the problems of this DECIBELS[,COLUMNS[,NONZEROS]].",
        };
        var folder = new Option<string>("--folder")
        {
            Description = "Where finished trials are kept. Default: artifacts/bench/paper-trials.",
        };

        var command = new Command("paper", "Repeats the paper's two tables.") { trials, budget, only, cell, folder };
        command.SetAction(given =>
        {
            var tables = new PaperTables(EffortOf(given))
            {
                Folder = given.GetValue(folder) ?? Checkout.PathTo("artifacts/bench/paper-trials"),
                Trials = given.GetValue(trials),
                BudgetSeconds = given.GetValue(budget) ?? double.PositiveInfinity,
                OnlyMethod = given.GetValue(only),
                CellPrefix = given.GetValue(cell),
            };
            return tables.Print();
        });
        return command;
    }

    private static Command FiguresCommand()
    {
        var folder = new Argument<string>("folder");
        var command = new Command("figures", "Writes the traces behind the paper's figures to a folder.") { folder };
        command.SetAction(given => FigureTraces.Write(given.GetRequiredValue(folder), EffortOf(given)));
        return command;
    }

    private static Command SoakCommand()
    {
        var command = new Command("soak", "Uses the library as a busy service would, and times how soon calls stop.");
        command.SetAction(given =>
        {
            bool isSteady = SoakRun.Print(EffortOf(given));
            bool stopsSoon = Stopping.Print(EffortOf(given));
            return isSteady && stopsSoon ? ExitCode.Passed : ExitCode.Failed;
        });
        return command;
    }

    private static Command LimitsCommand() =>
        StudiesCommand(
            "limits",
            "Measures products against memory bandwidth, and growth with the data and the support.",
            new()
            {
                ["bandwidth"] = Bandwidth.Print,
                ["growth"] = Growth.Print,
                ["supports"] = Supports.Print,
            }
        );

    private static Command SpeedupsCommand() =>
        StudiesCommand(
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

    private static Command InverseCommand() =>
        StudiesCommand(
            "inverse",
            "Counts products on pictures beside FISTA, and traces each solver's work on each operator.",
            new() { ["products"] = InverseProblems.Products, ["work"] = InverseProblems.Work }
        );

    private static Command StudyCommand(string name, string description, Func<Effort, int> study)
    {
        var command = new Command(name, description);
        command.SetAction(given => study(EffortOf(given)));
        return command;
    }

    private static Command ScalingCommand()
    {
        var benchmark = new Argument<ScalingBenchmark>("benchmark");
        var order = new Option<string>("--order")
        {
            Description = "The dense file's order: F by columns, or C by rows.",
            DefaultValueFactory = _ => ProblemFiles.ByColumns,
        };
        order.AcceptOnlyFromAmong(ProblemFiles.ByColumns, ProblemFiles.ByRows);
        var folder = new Option<string>("--folder")
        {
            Description = "A disk for the data, which is deleted afterwards.",
            DefaultValueFactory = _ => Checkout.PathTo("artifacts"),
        };
        var cli = new Option<string>("--cli") { Description = "A published l1native.", Required = true };

        var command = new Command("scaling", "Measures large and distributed fits.") { benchmark, order, folder, cli };
        command.SetAction(given =>
        {
            var suite = new ScalingSuite(given.GetRequiredValue(cli), given.GetRequiredValue(folder), EffortOf(given));
            return suite.Run(given.GetValue(benchmark), given.GetRequiredValue(order));
        });
        return command;
    }

    private static Command PeerCommand()
    {
        var folder = new Argument<string>("folder");
        var command = new Command("peer", "Serves bench/peers/run.py with fits of the case in a folder.") { folder };
        command.SetAction(given => new PeerWorker(given.GetRequiredValue(folder)).Serve());
        return command;
    }

    private static Command LinkCommand()
    {
        var command = new Command("link", "Under mpirun, times all-reduces for the scaling command.");
        command.SetAction(_ => Link.TimeAllReduces());
        return command;
    }

    /// <summary>A command that prints the studies named after it, or else all of them.</summary>
    private static Command StudiesCommand(
        string name,
        string description,
        OrderedDictionary<string, Action<Effort>> studies
    )
    {
        Argument<string[]> tables = Choices("tables", studies.Keys);
        var command = new Command(name, description) { tables };
        command.SetAction(given =>
        {
            foreach (string table in Chosen(given, tables, studies.Keys))
                studies[table](EffortOf(given));
        });
        return command;
    }

    private static Argument<string[]> Choices(string name, IEnumerable<string> all) =>
        new Argument<string[]>(name) { Description = "By default, all." }.AcceptOnlyFromAmong([.. all]);

    private static IEnumerable<string> Chosen(ParseResult given, Argument<string[]> choices, IEnumerable<string> all)
    {
        string[] chosen = given.GetValue(choices) ?? [];
        return chosen.Length > 0 ? chosen : all;
    }

    private static Effort EffortOf(ParseResult given) => given.GetValue(Quick) ? Effort.Quick : Effort.Full;
}
