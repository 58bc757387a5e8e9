using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Exporters.Json;

namespace L1Native.Bench.Solvers;

/// <summary>Each solver on each operator, with its work beside its time.</summary>
[Config(typeof(Settings))]
public class SolverBenchmarks
{
    private Workload workload = null!;

    public static IEnumerable<string> Operators => Workloads.Operators;

    [ParamsSource(nameof(Operators))]
    public string Operator { get; set; } = "";

    [ParamsAllValues(Priority = 1)]
    public Method Solver { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        workload = Workloads.OnOperator(Operator, Solver);

        // The first run makes the data.
        workload.Finish();
    }

    [Benchmark]
    public void Solve() => workload.Finish();

    private sealed class Settings : ManualConfig
    {
        public Settings()
        {
            AddDiagnoser(new WorkDiagnoser());
            AddDiagnoser(new MemoryDiagnoser(new(displayGenColumns: false)));
            AddExporter(JsonExporter.Full);
        }
    }
}
