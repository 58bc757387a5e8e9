using System.Runtime.InteropServices;

namespace L1Native.Bench.Studies;

/// <summary>A whole solve, certificate included, beside the time that FFTW needs for as many transforms as the solve made products.</summary>
public static class LargeTransform
{
    private const string Fftw = "libfftw3.so.3";
    private const int Dct2 = 5,
        Dct3 = 4,
        Measure = 0;

    public static void Print(bool quick)
    {
        if (!NativeLibrary.TryLoad(Fftw, out _))
        {
            Console.WriteLine($"\nSkipped the comparison with FFTW: {Fftw} is not installed.");
            return;
        }

        int columns = quick ? 16_384 : 262_144;
        double[] signal = GC.AllocateArray<double>(columns, pinned: true),
            spectrum = GC.AllocateArray<double>(columns, pinned: true);
        nint forward = Plan(columns, signal, spectrum, Dct2, Measure),
            backward = Plan(columns, signal, spectrum, Dct3, Measure);
        new Synthetic(1).Gaussian(columns).CopyTo(signal, 0);
        var table = new Table($"{columns:N0} columns | Products | Whole solve, s | As many FFTW transforms, s | Ratio");
        foreach (int decibels in quick ? [20] : (int[])[20, 40, 60, 80])
        {
            Workload workload = Workloads.Transform($"{decibels} dB", columns, decibels);
            workload.With(options => options with { MaxIterations = 1 }).Run();
            RunReport report = default;
            double seconds = Timing.Seconds(() => report = workload.Run());
            double transforms =
                report.Work.OperatorProducts
                * Timing.Fastest(5, 0.2, () => Execute(forward), () => Execute(backward)).Average();
            table.Row(
                report.Status == SolveStatus.Converged ? workload.Name : $"{workload.Name} ({report.Status})",
                report.Work.OperatorProducts,
                seconds,
                transforms,
                seconds / transforms
            );
        }

        GC.KeepAlive((signal, spectrum));
    }

    [DllImport(Fftw, EntryPoint = "fftw_plan_r2r_1d")]
    private static extern nint Plan(
        int length,
        [In, Out] double[] input,
        [In, Out] double[] output,
        int kind,
        uint flags
    );

    [DllImport(Fftw, EntryPoint = "fftw_execute")]
    private static extern void Execute(nint plan);
}
