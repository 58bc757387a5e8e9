namespace L1Native;

/// <summary>A growing symmetric tridiagonal matrix T with no negative coupling, and its extreme eigenvalues.</summary>
internal sealed class Tridiagonal
{
    /// <summary>Enough to narrow the first interval to below the rounding of T's norm.</summary>
    private const int Halvings = 60;

    /// <summary>
    /// Inverse iteration shifts by this share of the norm below the eigenvalue, so that no pivot is 0.
    /// </summary>
    private const double ShiftMargin = 1e-14;

    /// <summary>So close a shift all but converges in one round. The others make up for a poor start.</summary>
    private const int InverseIterations = 3;

    private readonly List<double> diagonal = [];

    /// <summary>Entry k joins rows k and k + 1.</summary>
    private readonly List<double> coupling = [];

    public int Size => diagonal.Count;

    /// <summary>Gershgorin's bound on the norm.</summary>
    public double Bound { get; private set; }

    public void Clear()
    {
        diagonal.Clear();
        coupling.Clear();
        Bound = 0;
    }

    /// <summary>Adds a diagonal entry, and the entry that will join it to the next.</summary>
    public void Append(double entry, double nextCoupling)
    {
        double previousCoupling = Size > 0 ? coupling[^1] : 0;
        Bound = Math.Max(Bound, Math.Abs(entry) + nextCoupling + previousCoupling);
        diagonal.Add(entry);
        coupling.Add(nextCoupling);
    }

    /// <summary>
    /// Pivot k of the factorisation L D L' of T - shift I, from the one before. All are positive just when the shift
    /// is below every eigenvalue.
    /// </summary>
    public double Pivot(int k, double shift, double previousPivot) => Pivot(sign: 1, k, shift, previousPivot);

    /// <summary>The smallest eigenvalue, from just below.</summary>
    public double Smallest() => Smallest(sign: 1);

    /// <summary>The largest eigenvalue in size.</summary>
    public double Norm() => Math.Max(Math.Abs(Smallest(sign: 1)), Math.Abs(Smallest(sign: -1)));

    /// <summary>The unit eigenvector of the smallest eigenvalue, by inverse iteration.</summary>
    public void SmallestVector(Span<double> vector)
    {
        using var pivots = new Scratch(Size);
        Factorise(Smallest() - ShiftMargin * Bound, pivots.Span);

        // With positive couplings, the eigenvector's signs alternate.
        for (int k = 0; k < Size; k++)
            vector[k] = k % 2 == 0 ? 1 : -1;

        for (int round = 0; round < InverseIterations; round++)
        {
            Solve(pivots.Span, vector);
            Vectors.Scale(1 / Vectors.Norm(vector), vector, vector);
        }
    }

    /// <summary>A pivot of sign T - shift I.</summary>
    private double Pivot(double sign, int k, double shift, double previousPivot)
    {
        double eliminated = k == 0 ? 0 : coupling[k - 1] * (coupling[k - 1] / previousPivot);
        return sign * diagonal[k] - shift - eliminated;
    }

    /// <summary>The smallest eigenvalue of sign T, by bisection.</summary>
    private double Smallest(double sign)
    {
        double low = -2 * Bound;
        double high = Bound;
        for (int halving = 0; halving < Halvings; halving++)
        {
            double middle = (low + high) / 2;
            if (IsPositiveDefinite(sign, middle))
                low = middle;
            else
                high = middle;
        }

        return low;
    }

    /// <summary>Whether sign T - shift I is.</summary>
    private bool IsPositiveDefinite(double sign, double shift)
    {
        double pivot = 1;
        for (int k = 0; k < Size && pivot > 0; k++)
            pivot = Pivot(sign, k, shift, pivot);
        return pivot > 0;
    }

    private void Factorise(double shift, Span<double> pivots)
    {
        double pivot = 1;
        for (int k = 0; k < Size; k++)
        {
            pivot = Pivot(k, shift, pivot);
            pivots[k] = pivot;
        }
    }

    /// <summary>Solves in place with the factorised matrix: forward through L, and then back through D L'.</summary>
    private void Solve(ReadOnlySpan<double> pivots, Span<double> vector)
    {
        for (int k = 1; k < Size; k++)
            vector[k] -= coupling[k - 1] / pivots[k - 1] * vector[k - 1];

        vector[Size - 1] /= pivots[Size - 1];
        for (int k = Size - 2; k >= 0; k--)
            vector[k] = (vector[k] - coupling[k] * vector[k + 1]) / pivots[k];
    }
}
