namespace L1Native.Integration.Tests;

/// <summary>
/// The build holds each assembly to its PublicAPI lists. This holds the lists to every release, so that a member
/// cannot be removed from both.
/// </summary>
public class ReleasedApiTests
{
    /// <summary>Starts a line of the unshipped list that withdraws a line of the shipped one.</summary>
    private const string RemovalMark = "*REMOVED*";

    /// <summary>
    /// Ends the line of a member that has moved, and that the runtime still finds in its old assembly.
    /// </summary>
    private const string ForwardMark = " (forwarded, contained in L1Native.Serving)";

    [Theory]
    [InlineData("src/L1Native")]
    [InlineData("src/L1Native.IO")]
    [InlineData("src/L1Native.MathNet")]
    [InlineData("src/L1Native.ML")]
    [InlineData("native/L1Native.Blas")]
    [InlineData("native/L1Native.Mpi")]
    public void EveryMemberOfTheFirstReleaseIsStillPublic(string project) => AssertStillPublic(Release.First, project);

    [Theory]
    [InlineData("src/L1Native")]
    [InlineData("src/L1Native.IO")]
    [InlineData("src/L1Native.DataFrames")]
    [InlineData("src/L1Native.ML")]
    public void EveryMemberOfTheSecondReleaseIsStillPublic(string project) =>
        AssertStillPublic(Release.Second, project);

    [Theory]
    [InlineData("src/L1Native")]
    [InlineData("src/L1Native.IO")]
    [InlineData("src/L1Native.ML")]
    [InlineData("src/L1Native.Serving")]
    public void EveryMemberOfTheThirdReleaseIsStillPublic(string project) => AssertStillPublic(Release.Third, project);

    /// <summary>A program that was compiled earlier names each type with its assembly of that time.</summary>
    [Fact]
    public void EveryReleasedTypeIsFoundThroughItsOldAssembly()
    {
        string[] lines =
        [
            .. new[] { Release.First, Release.Second }.SelectMany(release =>
                File.ReadLines(release.File("api/L1Native.IO.txt"))
            ),
        ];
        string[] types = Array.FindAll(lines, line => !line.Contains(' '));

        Assert.Contains("L1Native.IO.DataSchema", types);
        Assert.All(types, type => Assert.NotNull(Type.GetType($"{type}, L1Native.IO")));
    }

    private static void AssertStillPublic(Release release, string project)
    {
        string[] released = File.ReadAllLines(release.File($"api/{Path.GetFileName(project)}.txt"));
        HashSet<string> present =
        [
            .. File.ReadLines(Repository.File($"{project}/PublicAPI.Shipped.txt")),
            .. File.ReadLines(Repository.File($"{project}/PublicAPI.Unshipped.txt")),
        ];

        bool IsListed(string line) => present.Contains(line) && !present.Contains(RemovalMark + line);
        string[] lost = [.. released.Where(line => !IsListed(line) && !IsListed(line + ForwardMark))];

        Assert.NotEmpty(released);
        Assert.Empty(lost);
    }
}
