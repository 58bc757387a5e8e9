namespace L1Native.Bench.Paper;

/// <summary>
/// The paper's example in three variables: the sum of (x - a)^2 (x - b)^2 + c x, which has a saddle near (2, -2, 0).
/// </summary>
public sealed class Toy : ISmoothFunction
{
    public const double Lambda = 1e-4;

    /// <summary>Leaves a residual of norm 1e-6 at (2, -2, 0), so that the point is only nearly stationary.</summary>
    private static readonly double Nudge = 1e-6 / Math.Sqrt(3);

    private static readonly Term[] Terms =
    [
        new(A: 1, B: 3, C: -Lambda - Nudge),
        new(A: -1, B: -3, C: Lambda + Nudge),
        new(A: 0, B: 1, C: Nudge - Lambda),
    ];

    public static SolverOptions Options { get; } =
        new()
        {
            Paper = new()
            {
                Beta = 2,
                ProximalDecrease = 0.5,
                NewtonBacktrack = 0.7,
                CurvatureBacktrack = 0.25,
            },
        };

    public int Dimension => Terms.Length;

    public double Value(ReadOnlySpan<double> x)
    {
        double sum = 0;
        for (int i = 0; i < Dimension; i++)
            sum += Math.Pow(Product(x, i), 2) + Terms[i].C * x[i];
        return sum;
    }

    public void Gradient(ReadOnlySpan<double> x, Span<double> result)
    {
        for (int i = 0; i < Dimension; i++)
            result[i] = 2 * Product(x, i) * Slope(x, i) + Terms[i].C;
    }

    public void HessianVector(ReadOnlySpan<double> x, ReadOnlySpan<double> vector, Span<double> result)
    {
        for (int i = 0; i < Dimension; i++)
            result[i] = (2 * Math.Pow(Slope(x, i), 2) + 4 * Product(x, i)) * vector[i];
    }

    private static double Product(ReadOnlySpan<double> x, int i) => (x[i] - Terms[i].A) * (x[i] - Terms[i].B);

    private static double Slope(ReadOnlySpan<double> x, int i) => 2 * x[i] - Terms[i].A - Terms[i].B;

    private readonly record struct Term(double A, double B, double C);
}
