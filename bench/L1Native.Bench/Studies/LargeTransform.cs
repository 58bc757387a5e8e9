namespace L1Native.Bench.Studies;

/// <summary>
/// A whole solve, certificate included, beside the time that FFTW needs for as many transforms as the solve made
/// products.
/// </summary>
public static class LargeTransform
{
    public static void Print(Effort effort)
    {
        if (!Fftw.IsInstalled)
        {
            Console.WriteLine($"\nSkipped the comparison with FFTW: {Fftw.Library} is not installed.");
            return;
        }

        int columns = effort.Pick(quick: 16_384, full: 262_144);
        double[] signal = GC.AllocateArray<double>(columns, pinned: true);
        double[] spectrum = GC.AllocateArray<double>(columns, pinned: true);
        nint forward = Fftw.PlanForward(signal, spectrum);
        nint backward = Fftw.PlanBackward(signal, spectrum);
        new Synthetic(seed: 1).Gaussian(columns).CopyTo(signal, 0);
        Action[] transforms = [() => Fftw.Execute(forward), () => Fftw.Execute(backward)];

        string header = $"{columns:N0} columns | Products | Whole solve, s | As many FFTW transforms, s | Ratio";
        var table = Table.Saved("fftw", effort, header);
        foreach (int decibels in effort.Pick<int[]>(quick: [20], full: [20, 40, 60, 80]))
            Compare(table, Workloads.Transform($"{decibels} dB", columns, decibels), transforms);

        // The plans hold only the addresses of these arrays.
        GC.KeepAlive(signal);
        GC.KeepAlive(spectrum);
    }

    private static void Compare(Table table, Workload workload, Action[] transforms)
    {
        // One step makes the data and compiles the code.
        workload.With(options => options with { MaxIterations = 1 }).Run();

        RunReport report = default;
        double seconds = Timing.Seconds(() => report = workload.Run());
        long products = report.Work.OperatorProducts;
        double fftwSeconds = products * Timing.FastestOfEach(rounds: 5, budget: 0.2, transforms).Average();
        table.Row(report.WithStatus(workload.Name), products, seconds, fftwSeconds, seconds / fftwSeconds);
    }
}
