using System.Runtime.CompilerServices;
using MathNet.Numerics;

namespace L1Native.Tests;

/// <summary>
/// Math.NET maps a large matrix on several threads, which would draw a seeded generator's numbers in any order.
/// </summary>
internal static class RepeatableData
{
    [ModuleInitializer]
    internal static void MapOnOneThread() => Control.UseSingleThread();
}
