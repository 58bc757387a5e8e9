namespace L1Native.Integration.Tests;

/// <summary>The checkout that these tests were built in.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot(new DirectoryInfo(AppContext.BaseDirectory));

    public static string File(string relativePath) => Path.Combine(Root, relativePath);

    private static string FindRoot(DirectoryInfo? folder) =>
        folder is null ? throw new DirectoryNotFoundException("These tests must run inside the repository.")
        : folder.GetFiles("L1Native.sln").Length > 0 ? folder.FullName
        : FindRoot(folder.Parent);
}
