namespace L1Native;

/// <summary>A growing symmetric tridiagonal matrix, and its extreme eigenvalues.</summary>
internal sealed class Tridiagonal
{
    private readonly List<double> diagonal = [],
        coupling = [];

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
    public void Append(double entry, double next)
    {
        Bound = Math.Max(Bound, Math.Abs(entry) + next + (Size > 0 ? coupling[^1] : 0));
        diagonal.Add(entry);
        coupling.Add(next);
    }

    /// <summary>Pivot k of the factorisation of T - shift I, from the one before. All are positive just when the shift is below every eigenvalue.</summary>
    public double Pivot(int k, double shift, double before, double sign = 1) =>
        sign * diagonal[k] - shift - (k == 0 ? 0 : coupling[k - 1] * (coupling[k - 1] / before));

    public double Norm() => Math.Max(Math.Abs(Smallest()), Math.Abs(Smallest(-1)));

    /// <summary>The smallest eigenvalue of sign T, from just below, by bisection.</summary>
    public double Smallest(double sign = 1)
    {
        double low = -2 * Bound,
            high = Bound;
        for (int halving = 0; halving < 60; halving++)
        {
            double middle = (low + high) / 2,
                pivot = 1;
            for (int k = 0; k < Size && pivot > 0; k++)
                pivot = Pivot(k, middle, pivot, sign);
            (low, high) = pivot > 0 ? (middle, high) : (low, middle);
        }

        return low;
    }

    /// <summary>The unit eigenvector of the smallest eigenvalue, by inverse iteration.</summary>
    public void SmallestVector(Span<double> vector)
    {
        using var scratch = new Scratch(Size);
        Span<double> pivots = scratch.Span;
        double shift = Smallest() - 1e-14 * Bound;
        for (int k = 0; k < Size; k++)
        {
            pivots[k] = Pivot(k, shift, k == 0 ? 1 : pivots[k - 1]);
            vector[k] = 1 - 2 * (k % 2); // With positive couplings, the eigenvector's signs alternate.
        }

        for (int round = 0; round < 3; round++)
        {
            for (int k = 1; k < Size; k++)
                vector[k] -= coupling[k - 1] / pivots[k - 1] * vector[k - 1];
            for (int k = Size - 1; k >= 0; k--)
                vector[k] = (vector[k] - (k + 1 < Size ? coupling[k] * vector[k + 1] : 0)) / pivots[k];
            Vectors.Scale(1 / Vectors.Norm(vector), vector, vector);
        }
    }
}
