using L1Native.Kernels;

namespace L1Native.Benchmarks.Kernels;

/// <summary>The whole DCT, and the eighth of its rows that the paper's problems keep, against FFTW's planned DCT-II.</summary>
public unsafe class DctBenchmarks
{
    private AlignedBuffer input,
        output;
    private DctPlan plan = null!;
    private DctRows eighth = null!;
    private nint fftw;

    [Params(1024, 262_144)]
    public int Length { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        (input, output, plan) = (new(Length), new(Length), new(Length));
        int[] rows = [.. Enumerable.Range(0, Length)];
        new Random(1).Shuffle(rows);
        eighth = plan.Select([.. rows.Take(Length / 8).Order()]);
        fftw = Peers.PlanTransform(Length, input.Start, output.Start, Peers.FftwDct2, Peers.FftwMeasure);
        Inputs.Random(Length).CopyTo(input.Span);
    }

    [Benchmark(Baseline = true)]
    public void Fftw() => Peers.Execute(fftw);

    [Benchmark]
    public void Forward()
    {
        using var scope = new ComputeScope(threads: 1);
        plan.Forward(input.Span, output.Span);
    }

    [Benchmark]
    public void Adjoint()
    {
        using var scope = new ComputeScope(threads: 1);
        plan.Inverse(input.Span, output.Span);
    }

    [Benchmark]
    public void PartialForward()
    {
        using var scope = new ComputeScope(threads: 1);
        eighth.Apply(input.Span, output.Span[..eighth.Count]);
    }

    [Benchmark]
    public void PartialAdjoint()
    {
        using var scope = new ComputeScope(threads: 1);
        eighth.ApplyAdjoint(input.Span[..eighth.Count], output.Span);
    }
}
