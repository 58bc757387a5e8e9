namespace L1Native.Integration.Tests;

/// <summary>The checkout that these tests were built in.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot();

    public static string File(string relativePath) => Path.Combine(Root, relativePath);

    private static string FindRoot()
    {
        for (var folder = new DirectoryInfo(AppContext.BaseDirectory); folder is not null; folder = folder.Parent)
        {
            if (folder.GetFiles("L1Native.sln").Length > 0)
                return folder.FullName;
        }

        throw new DirectoryNotFoundException("These tests must run inside the repository.");
    }
}
