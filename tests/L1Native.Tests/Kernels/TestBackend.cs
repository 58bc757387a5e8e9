using System.Runtime.CompilerServices;

namespace L1Native.Tests.Kernels;

/// <summary>Moves every test that uses the automatic back end to the one that L1NATIVE_TEST_BACKEND names.</summary>
internal static class TestBackend
{
    public static string? Forced =>
        Environment.GetEnvironmentVariable("L1NATIVE_TEST_BACKEND") is { Length: > 0 } name ? name : null;

    [ModuleInitializer]
    internal static void Install()
    {
        if (Forced is { } name)
            Backend.StandInForAuto = Backend.Load(name);
    }
}
