using System.Text.Json;

namespace L1Native.Integration.Tests;

/// <summary>The files that a release wrote. The README beside them says how.</summary>
internal sealed class Release(string folder)
{
    public static Release First { get; } = new("Version1");

    public static Release Second { get; } = new("Version2");

    public static Release Third { get; } = new("Version3");

    public static void AssertNear(ReadOnlySpan<double> released, ReadOnlySpan<double> present, double tolerance)
    {
        Assert.Equal(released.Length, present.Length);
        for (int i = 0; i < released.Length; i++)
            Assert.Equal(released[i], present[i], tolerance);
    }

    public string File(string name) => Repository.File($"tests/L1Native.Integration.Tests/{folder}/{name}");

    public T Json<T>(string name) =>
        JsonSerializer.Deserialize<T>(System.IO.File.ReadAllText(File(name)), JsonSerializerOptions.Web)!;
}
