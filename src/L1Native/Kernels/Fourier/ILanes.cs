namespace L1Native.Kernels;

/// <summary>
/// Arithmetic and shuffles on a bare hardware vector <typeparamref name="T"/>. A butterfly has some two hundred
/// operations, and the wrappers of <see cref="ISimd{V}"/> would take it past the number of locals at which the JIT
/// stops inlining.
/// </summary>
internal interface ILanes<T>
    where T : unmanaged
{
    static abstract T Of(double value);

    static abstract T Add(T a, T b);

    static abstract T Subtract(T a, T b);

    static abstract T Multiply(T a, T b);

    /// <summary>c + a * b.</summary>
    static abstract T AddProduct(T c, T a, T b);

    /// <summary>c - a * b.</summary>
    static abstract T SubtractProduct(T c, T a, T b);

    static abstract T Reverse(T a);

    /// <summary>The even-numbered elements of a followed by b.</summary>
    static abstract T Evens(T a, T b);

    static abstract T Odds(T a, T b);

    /// <summary>The first half of a0, b0, a1, b1 and so on.</summary>
    static abstract T ZipLow(T a, T b);

    static abstract T ZipHigh(T a, T b);
}
