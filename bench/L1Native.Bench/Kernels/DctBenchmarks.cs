using L1Native.Kernels;

namespace L1Native.Bench.Kernels;

/// <summary>
/// The whole DCT, and the eighth of its rows that the paper's problems keep, against FFTW's planned DCT-II.
/// </summary>
public class DctBenchmarks
{
    private AlignedBuffer input;
    private AlignedBuffer output;
    private DctPlan plan = null!;
    private DctRows eighth = null!;
    private nint fftw;

    [Params(1024, 262_144)]
    public int Length { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        input = new(Length);
        output = new(Length);
        plan = new(Length);

        int[] rows = [.. Enumerable.Range(0, Length)];
        new Random(Seed: 1).Shuffle(rows);
        eighth = plan.Select([.. rows.Take(Length / 8).Order()]);

        fftw = Fftw.PlanForward(input.Span, output.Span);
        Inputs.Random(Length).CopyTo(input.Span);
    }

    [Benchmark(Baseline = true, Description = "Fftw")]
    public void FftwForward() => Fftw.Execute(fftw);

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
