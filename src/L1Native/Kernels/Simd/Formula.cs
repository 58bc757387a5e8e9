using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>A function of two numbers, written once for vectors of any width.</summary>
internal interface IFormula
{
    V Of<V>(V a, V b)
        where V : struct, ISimd<V>;
}

/// <summary>Runs a formula over two lists, for loops that need no body of their own.</summary>
internal static class Formula
{
    public static double Sum<T>(T formula, ReadOnlySpan<double> a, ReadOnlySpan<double> b)
        where T : struct, IFormula => ParallelLoop.Sum(new Loop<T>(formula, a, b, result: default), a.Length);

    /// <summary>The result may overwrite either list.</summary>
    public static void Map<T>(T formula, ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> result)
        where T : struct, IFormula => ParallelLoop.Sum(new Loop<T>(formula, a, b, result[..a.Length]), a.Length);

    private readonly ref struct Loop<T>(T formula, ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> result)
        : ILoop
        where T : struct, IFormula
    {
        private readonly ref double a = ref Simd.Start(a, a.Length);
        private readonly ref double b = ref Simd.Start(b, a.Length);
        private readonly ref double result = ref Simd.Start<double>(result, 0);
        private readonly bool keepsValues = !result.IsEmpty;

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V value = formula.Of(V.Load(ref a, i), V.Load(ref b, i));
            if (keepsValues)
                V.Store(value, ref result, i);
            return value;
        }
    }
}
