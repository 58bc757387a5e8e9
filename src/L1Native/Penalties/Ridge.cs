using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// The penalty's smooth piece: the sum of c x^2 / 2. While it is absent, it adds 0 and costs nothing.
/// </summary>
internal sealed class Ridge
{
    private double[] curvatures = [];
    private int count;

    public bool IsPresent => count > 0;

    /// <summary>Each coordinate's c. Empty if the piece is absent.</summary>
    public ReadOnlySpan<double> Curvatures => curvatures.AsSpan(0, count);

    public void Set(double scale, ReadOnlySpan<double> factors)
    {
        count = factors.Length;
        if (curvatures.Length < count)
            curvatures = new double[count];
        Vectors.Scale(scale, factors, curvatures);
    }

    /// <summary>Becomes the given coordinates of another.</summary>
    public void Take(Ridge whole, ReadOnlySpan<int> indices)
    {
        count = whole.IsPresent ? indices.Length : 0;
        if (curvatures.Length < count)
            curvatures = new double[2 * count];
        Vectors.Gather(indices[..count], whole.Curvatures, curvatures);
    }

    public double Value(ReadOnlySpan<double> x) => Curvature(x) / 2;

    /// <summary>The derivative at x along d.</summary>
    public double Slope(ReadOnlySpan<double> x, ReadOnlySpan<double> d) => Vectors.Dot(Curvatures, x, d);

    /// <summary>The second derivative along d.</summary>
    public double Curvature(ReadOnlySpan<double> d) => Vectors.Dot(Curvatures, d, d);

    /// <summary>Value(x + step d) - Value(x).</summary>
    public double Change(ReadOnlySpan<double> x, ReadOnlySpan<double> d, double step) =>
        IsPresent ? step * (Slope(x, d) + step / 2 * Curvature(d)) : 0;

    public void AddGradient(ReadOnlySpan<double> x, Span<double> gradient) =>
        Vectors.AddProduct(1, Curvatures, x, gradient);

    public void SubtractGradient(ReadOnlySpan<double> x, Span<double> gradient) =>
        Vectors.AddProduct(-1, Curvatures, x, gradient);

    public void AddHessianVector(ReadOnlySpan<double> vector, Span<double> result)
    {
        if (IsPresent)
            Vectors.AddProduct(1, Curvatures, vector, result);
    }

    /// <summary>Adds the Hessian to a square matrix.</summary>
    public void AddHessian(Span<double> matrix)
    {
        for (int k = 0; k < count; k++)
            matrix[k * count + k] += curvatures[k];
    }

    /// <summary>The sum of each residual's square over twice its curvature, where it has any.</summary>
    public double GapOf(ReadOnlySpan<double> residuals) => Simd.Sum(new GapLoop(Curvatures, residuals), count);

    private readonly ref struct GapLoop(ReadOnlySpan<double> curvatures, ReadOnlySpan<double> residuals) : ILoop
    {
        private readonly ref double curvatures = ref Simd.Start(curvatures, curvatures.Length);
        private readonly ref double residuals = ref Simd.Start(residuals, curvatures.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V residual = V.Load(ref residuals, i);
            V curvature = V.Load(ref curvatures, i);
            return V.IfZero(curvature, default, residual * residual / (curvature + curvature));
        }
    }
}
