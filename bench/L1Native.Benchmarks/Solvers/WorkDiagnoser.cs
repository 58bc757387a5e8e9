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
using L1Native.Bench;

namespace L1Native.Benchmarks.Solvers;

/// <summary>Reports work counts as metrics, which unlike plain columns reach the JSON too. They never vary, so one more solve finds them.</summary>
internal sealed class WorkDiagnoser : IDiagnoser
{
    public IEnumerable<string> Ids => [nameof(WorkDiagnoser)];

    public IEnumerable<IExporter> Exporters => [];

    public IEnumerable<IAnalyser> Analysers => [];

    public IEnumerable<Metric> ProcessResults(DiagnoserResults results)
    {
        ParameterInstances chosen = results.BenchmarkCase.Parameters;
        WorkCounts work = Workloads
            .OnOperator(
                (string)chosen[nameof(SolverBenchmarks.Operator)],
                (Method)chosen[nameof(SolverBenchmarks.Solver)]
            )
            .Run()
            .Work;
        return
        [
            new(new Count("Gradients", 0), work.Gradients),
            new(new Count("Hessian products", 1), work.HessianVectors),
            new(new Count("Operator products", 2), work.OperatorProducts),
        ];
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
