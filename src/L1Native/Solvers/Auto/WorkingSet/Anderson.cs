namespace L1Native;

/// <summary>Anderson extrapolation: from a few successive iterates, the affine combination whose steps most nearly cancel.</summary>
internal sealed class Anderson
{
    /// <summary>The steps that one extrapolation combines.</summary>
    public const int Depth = 5;

    private readonly CholeskyFactor factor = new();
    private double[] iterates = [];
    private int count;

    public void Clear() => count = 0;

    /// <summary>Records an iterate. After every <see cref="Depth"/> steps, writes the move from it to the extrapolated point and returns true.</summary>
    public bool Extrapolate(ReadOnlySpan<double> x, Span<double> move)
    {
        int n = x.Length;
        if (iterates.Length < (Depth + 1) * n)
            iterates = new double[2 * (Depth + 1) * n];
        x.CopyTo(iterates.AsSpan(count * n));
        if (count++ < Depth)
            return false;
        count = 0;
        Span<double> gram = stackalloc double[Depth * Depth],
            ridge = stackalloc double[Depth],
            shares = stackalloc double[Depth];
        for (int i = 0; i < Depth; i++)
        {
            Span<double> step = iterates.AsSpan(i * n, n);
            ridge[i] = 1e-10 * Vectors.Subtract(iterates.AsSpan((i + 1) * n, n), step, step);
            for (int j = 0; j <= i; j++)
                gram[i * Depth + j] = gram[j * Depth + i] = Vectors.Dot(step, iterates.AsSpan(j * n, n));
        }

        factor.Clear();
        if (!factor.Extend(gram, Depth, Identity.Order(Depth), ridge))
            return false;
        shares.Fill(1);
        factor.Solve(shares);

        // Iterate i + 1 lies behind the last by all the later steps.
        double total = Vectors.Sum(shares),
            earlier = 0;
        move.Clear();
        for (int i = 1; i < Depth; i++)
            Vectors.AddScaled(-(earlier += shares[i - 1] / total), iterates.AsSpan(i * n, n), move);
        return true;
    }
}
