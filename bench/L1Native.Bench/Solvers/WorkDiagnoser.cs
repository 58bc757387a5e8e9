using BenchmarkDotNet.Analysers;
using BenchmarkDotNet.Columns;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Engines;
using BenchmarkDotNet.Exporters;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Parameters;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Validators;

namespace L1Native.Bench.Solvers;

/// <summary>
/// Reports work counts as metrics, which unlike plain columns reach the JSON too. They never vary, so one more solve
/// finds them.
/// </summary>
internal sealed class WorkDiagnoser : IDiagnoser
{
    public static IReadOnlyList<string> Counts { get; } = ["Gradients", "Hessian products", "Operator products"];

    public IEnumerable<string> Ids => [nameof(WorkDiagnoser)];

    public IEnumerable<IExporter> Exporters => [];

    public IEnumerable<IAnalyser> Analysers => [];

    public IEnumerable<Metric> ProcessResults(DiagnoserResults results)
    {
        ParameterInstances chosen = results.BenchmarkCase.Parameters;
        string kind = (string)chosen[nameof(SolverBenchmarks.Operator)];
        var method = (Method)chosen[nameof(SolverBenchmarks.Solver)];
        WorkCounts work = Workloads.OnOperator(kind, method).Run().Work;

        long[] values = [work.Gradients, work.HessianVectors, work.OperatorProducts];
        return values.Select((value, place) => new Metric(new Count(Counts[place], place), value));
    }

    public RunMode GetRunMode(BenchmarkCase benchmarkCase) => RunMode.NoOverhead;

    public IEnumerable<ValidationError> Validate(ValidationParameters validationParameters) => [];

    public void Handle(HostSignal signal, DiagnoserActionParameters parameters) { }

    public void DisplayResults(ILogger logger) { }

    private sealed record Count(string Id, int PriorityInCategory) : IMetricDescriptor
    {
        public string DisplayName => Id;

        public string Legend => $"{Id} in one solve";

        public string NumberFormat => "N0";

        public UnitType UnitType => UnitType.Dimensionless;

        public string Unit => "Count";

        public bool TheGreaterTheBetter => false;

        public bool GetIsAvailable(Metric metric) => true;
    }
}
