namespace L1Native.Kernels;

/// <summary>
/// A vector of doubles. A kernel is written once against this, and the JIT specialises it for each width.
/// </summary>
internal interface ISimd<V>
    where V : struct, ISimd<V>
{
    static abstract int Width { get; }

    /// <summary>The lane numbers 0, 1, 2 and so on.</summary>
    static abstract V Lanes { get; }

    /// <summary>The value in every lane.</summary>
    static abstract V Of(double value);

    /// <summary>Loads doubles, or floats widened to doubles, with no bounds check.</summary>
    static abstract V Load<T>(ref T source, nint offset)
        where T : unmanaged;

    static abstract void Store(V value, ref double target, nint offset);

    static abstract V operator +(V a, V b);

    static abstract V operator -(V a, V b);

    static abstract V operator *(V a, V b);

    static abstract V operator /(V a, V b);

    static abstract V operator -(V a);

    /// <summary>a * b + c, fused where the processor can.</summary>
    static abstract V Fma(V a, V b, V c);

    static abstract V Abs(V a);

    /// <summary>The processor's own maximum, which need not propagate NaN.</summary>
    static abstract V Max(V a, V b);

    static abstract V Min(V a, V b);

    /// <summary>In each lane, a &lt; b ? then : otherwise.</summary>
    static abstract V IfLess(V a, V b, V then, V otherwise);

    static abstract V IfZero(V a, V then, V otherwise);

    static abstract V Sqrt(V a);

    static abstract V Exp(V a);

    static abstract V Log(V a);

    /// <summary>The first half of a0, b0, a1, b1 and so on.</summary>
    static abstract V ZipLow(V a, V b);

    /// <summary>The second half of a0, b0, a1, b1 and so on.</summary>
    static abstract V ZipHigh(V a, V b);

    static abstract double Sum(V a);

    static abstract double Lane(V a, int index);
}
