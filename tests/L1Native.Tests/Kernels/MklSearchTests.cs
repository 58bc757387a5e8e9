using L1Native.Blas;

namespace L1Native.Tests.Kernels;

public sealed class MklSearchTests : IDisposable
{
    private readonly DirectoryInfo root = Directory.CreateTempSubdirectory("l1native-");

    public void Dispose() => root.Delete(recursive: true);

    [Theory]
    [InlineData("MKLROOT", "lib", "bin")]
    [InlineData("MKLROOT", "lib/intel64", "redist/intel64")]
    [InlineData("CONDA_PREFIX", "lib", "Library/bin")]
    [InlineData("VIRTUAL_ENV", "lib", "Library/bin")]
    [InlineData("ONEAPI_ROOT", "mkl/latest/lib", "mkl/latest/bin")]
    public void TheSearchFollowsEachInstallersVariable(string variable, string onUnix, string onWindows)
    {
        string folder = root.CreateSubdirectory(OperatingSystem.IsWindows() ? onWindows : onUnix).FullName;
        Assert.Contains(folder, MklFolders.All(name => name == variable ? root.FullName : null));
    }

    [Fact]
    public void ABrokenFileInAPackagesFolderIsNamedAndPassedOver()
    {
        string folder = root.CreateSubdirectory($"runtimes/{Platform.RuntimeIdentifier}/native").FullName;
        string file = Path.Join(
            folder,
            Platform.Choose(windows: "mkl_rt.dll", macOS: "libmkl_rt.dylib", linux: "libmkl_rt.so")
        );
        File.WriteAllText(file, "not a library");

        BlasSearchResult result = BlasVendor.Mkl.Search(root.FullName, _ => null);

        Assert.Contains(file, result.Refusals[0]);
        Assert.Equal([folder, root.FullName], result.Places[..2]);
    }
}
