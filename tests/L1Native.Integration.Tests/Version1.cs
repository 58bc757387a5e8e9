using System.Text.Json;

namespace L1Native.Integration.Tests;

/// <summary>The files that the first release wrote. The README beside them says how.</summary>
internal static class Version1
{
    public static string File(string name) => Repository.File($"tests/L1Native.Integration.Tests/Version1/{name}");

    public static T Json<T>(string name) =>
        JsonSerializer.Deserialize<T>(System.IO.File.ReadAllText(File(name)), JsonSerializerOptions.Web)!;

    public static void AssertNear(ReadOnlySpan<double> released, ReadOnlySpan<double> present, double tolerance)
    {
        Assert.Equal(released.Length, present.Length);
        for (int i = 0; i < released.Length; i++)
            Assert.Equal(released[i], present[i], tolerance);
    }
}
