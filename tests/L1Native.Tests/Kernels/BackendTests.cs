using System.Runtime.InteropServices;
using L1Native.Blas;
using L1Native.Kernels;
using L1Native.Tests.Operators;
using static L1Native.Tests.Kernels.Numbers;
using static L1Native.Tests.Operators.Matrices;

namespace L1Native.Tests.Kernels;

public class BackendTests
{
    [Fact]
    public void TheBuiltInBackEndsLoadByName()
    {
        Assert.Same(Backend.Auto, Backend.Load("auto"));
        Assert.Same(Backend.Managed, Backend.Load("Managed"));
        Assert.Same(Backend.Managed, Backend.Available()[0]);
    }

    [Theory]
    [InlineData("no-such-folder/libblas.so", "could not be loaded")]
    [InlineData("mlk", "give auto, managed, mkl")]
    [InlineData("L1Native.Tests.deps.json", "could not be loaded")]
    public void AMissingLibraryIsNamed(string name, string advice)
    {
        string message = Assert.Throws<DllNotFoundException>(() => Backend.Load(name)).Message;
        Assert.Contains(name, message);
        Assert.Contains(advice, message);
    }

    [Fact]
    public void AVendorLoadsOrSaysHowToInstallIt()
    {
        foreach (BlasVendor vendor in BlasVendor.All)
        {
            if (Backend.Available().Any(backend => backend.Name == vendor.Name))
                Assert.Equal(vendor.Name, Backend.Load(vendor.Name).Name);
            else
                Assert.Contains(
                    vendor.Advice,
                    Assert.Throws<DllNotFoundException>(() => Backend.Load(vendor.Name)).Message
                );
        }
    }

    [Fact]
    public void ALibraryThatIsNoBlasIsRefused()
    {
        string library = Directory
            .GetFiles(RuntimeEnvironment.GetRuntimeDirectory())
            .First(file => file.Contains("System.IO.Compression.Native.") && Path.GetExtension(file) != ".a");
        Assert.Contains(
            "has no routine dgemv_",
            Assert.Throws<DllNotFoundException>(() => Backend.Load(library)).Message
        );
    }

    [Fact]
    public void EachOperationRunsWhereItIsSent()
    {
        foreach (Backend backend in Backend.Available())
            Assert.All(NativeCalls(backend), calls => Assert.Equal(backend != Backend.Managed, calls > 0));
        bool forced = TestBackend.Forced is not (null or "managed" or "auto");
        Assert.All(NativeCalls(Backend.Auto), calls => Assert.Equal(forced, calls > 0));
    }

    [Fact]
    public void AutoLeavesOurKernelsOnlyForLargeWorkOnNarrowVectors()
    {
        var native =
            from operation in Enum.GetValues<NativeOperation>()
            from work in (double[])[1e8, 1e10]
            from bits in (int[])[128, 256, 512]
            from threads in (int[])[1, 2]
            where AutoRule.WantsNative(operation, work, bits, threads)
            select (operation.ToString(), work, bits, threads);
        Assert.Equal(
            [
                ("Gram", 1e10, 128, 1),
                ("Gram", 1e10, 128, 2),
                ("Gram", 1e10, 256, 1),
                ("Gram", 1e10, 256, 2),
                ("Cholesky", 1e10, 128, 1),
                ("Cholesky", 1e10, 256, 1),
            ],
            native
        );
        Assert.Equal((0, 1e10), (AutoRule.GramWork(500, 1e10), AutoRule.GramWork(2000, 1e10)));
    }

    [Theory]
    [InlineData("OpenBLAS 0.3.21 DYNAMIC_ARCH Zen MAX_THREADS=64", 256, true)]
    [InlineData("OpenBLAS 0.3.21 DYNAMIC_ARCH Prescott MAX_THREADS=64", 256, false)]
    [InlineData("OpenBLAS 0.3.21 DYNAMIC_ARCH neoversen1", 128, true)]
    public void AutoPassesOverAnOpenBlasWithOlderKernels(string version, int bits, bool expected) =>
        Assert.Equal(expected, AutoRule.KeepsUp(version, bits));

    [NativeFact]
    public void ALibraryIsHeldToOneThreadDuringACall()
    {
        foreach (BlasLibrary library in BlasVendor.All.Select(vendor => vendor.Installed).OfType<BlasLibrary>())
        {
            nint count = library.Exports[
                library.Vendor == BlasVendor.Mkl ? "MKL_Get_Max_Threads" : "openblas_get_num_threads"
            ];
            ThreadCount threads = Marshal.GetDelegateForFunctionPointer<ThreadCount>(count);
            using BlasThreads.Limit limit = library.Threads.LimitToOne();
            Assert.Equal(1, threads());
        }
    }

    /// <summary>
    /// The calls into a native library that a product, its adjoint, a Gram matrix and a factorisation each make.
    /// </summary>
    private static long[] NativeCalls(Backend backend)
    {
        using var scope = new ComputeScope(threads: 1, backend);
        MatrixOperator a = Store(Sample(30, 10), Layout.Dense, StorageOrder.ColumnMajor);
        double[] gram = new double[100];
        double[] ones = [.. Enumerable.Repeat(1.0, 30)];
        Action[] operations =
        [
            () => Apply(a, Random(10, 1)),
            () => ApplyAdjoint(a, ones),
            () => a.Store.Gram(true, OperatorView.PlainTerms(10), 0, ones, gram, 10),
            () => Assert.True(new CholeskyFactor().Extend([2, 1, 1, 2], 2, [0, 1], ones)),
        ];
        return Array.ConvertAll(operations, operation =>
        {
            long before = BlasLibrary.CallsOnThisThread;
            operation();
            return BlasLibrary.CallsOnThisThread - before;
        });
    }

    private delegate int ThreadCount();

    private sealed class NativeFactAttribute : FactAttribute
    {
        public NativeFactAttribute() =>
            Skip =
                OperatingSystem.IsLinux() && Backend.Available().Count > 1 ? null : "Needs Linux with MKL or OpenBLAS.";
    }
}
