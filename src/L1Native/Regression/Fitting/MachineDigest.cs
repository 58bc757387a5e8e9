using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace L1Native;

/// <summary>Hashes of what decides the last bits of this machine's results.</summary>
internal static class MachineDigest
{
    // The maths library is sampled on a geometric sequence, which gives some 800 arguments of all ordinary sizes.
    private const double FirstArgument = 0.01;
    private const double ArgumentLimit = 30;
    private const double ArgumentGrowth = 1.01;

    // Any numbers will do that are not round in binary, and so meet no exact special case.
    private const double SampleExponent = 0.37;
    private const double SampleAddend = -0.1;

    /// <summary>The runtime, the processor's architecture, and the maths library with any fused multiply-add.</summary>
    public static ulong[] OfArithmetic() =>
        [
            Digest.OfText(RuntimeInformation.FrameworkDescription),
            (ulong)RuntimeInformation.ProcessArchitecture,
            SampleFunctions(),
        ];

    /// <summary>
    /// The native library that would run a large operation, or 0. The automatic back end depends on what each machine
    /// has installed, and a library picks its kernels by the processor.
    /// </summary>
    public static ulong OfLibrary(Backend backend)
    {
        using var scope = new ComputeScope(1, backend);
        bool isNative = Backend.IsNative(NativeOperation.Cholesky, double.MaxValue);
        return isNative ? Digest.OfText(backend.Name + Backend.Library.Version + ProcessorKind()) : 0;
    }

    /// <summary>On x86, the maker and the family, model and stepping, which are CPUID's first two leaves.</summary>
    private static string ProcessorKind() =>
        X86Base.IsSupported ? $"{X86Base.CpuId(0, 0).Ebx} {X86Base.CpuId(1, 0).Eax}" : "";

    /// <summary>A sample of the functions whose last bit depends on the machine.</summary>
    private static ulong SampleFunctions()
    {
        ulong hash = 0;
        for (double x = FirstArgument; x < ArgumentLimit; x *= ArgumentGrowth)
        {
            ulong values = Digest.Of(
                Math.Exp(x),
                Math.Log(x),
                Math.Log2(x),
                Math.Pow(x, SampleExponent),
                Math.Atanh(x / ArgumentLimit),
                double.MultiplyAddEstimate(x, x, SampleAddend)
            );
            hash = SeededRandom.Mix(hash) ^ values;
        }

        return hash;
    }
}
