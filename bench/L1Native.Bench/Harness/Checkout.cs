namespace L1Native.Bench;

/// <summary>The repository that this program was built in.</summary>
internal static class Checkout
{
    public static string PathTo(string relativePath)
    {
        for (DirectoryInfo? folder = new(AppContext.BaseDirectory); folder is not null; folder = folder.Parent)
        {
            if (File.Exists(Path.Combine(folder.FullName, "L1Native.sln")))
                return Path.Combine(folder.FullName, relativePath);
        }

        throw new DirectoryNotFoundException("The benchmarks must be built inside the repository.");
    }
}
