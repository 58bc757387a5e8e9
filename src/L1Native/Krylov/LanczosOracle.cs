namespace L1Native;

/// <summary>What the eigenvalue oracle concluded.</summary>
internal enum Verdict
{
    /// <summary>No eigenvalue is below -epsilon, except with the stated probability.</summary>
    Certified,

    /// <summary>A unit vector has curvature at most -epsilon / 2.</summary>
    DirectionFound,

    /// <summary>Interrupted, or a product was not finite.</summary>
    None,
}

/// <summary>The paper's minimum eigenvalue oracle: Lanczos from a random start, for as long as Kuczynski and Wozniakowski's bound asks.</summary>
/// <param name="stopsEarly">
/// The bound says how far the least Ritz value can lie above the least eigenvalue after each step. Where that value is well above 0,
/// a wider gap will do, and so far fewer steps give the same certificate.
/// </param>
internal sealed class LanczosOracle(bool stopsEarly = false)
{
    /// <summary>Up to this order the basis is kept, in 32 MB at most. Beyond it, a second pass rebuilds the direction.</summary>
    public const int LargestKeptBasis = 2048;

    private readonly Tridiagonal projection = new();
    private double[] basis = [];

    /// <summary>Returns the verdict and the least curvature seen. If that is a direction's, it writes the direction.</summary>
    public (Verdict Verdict, double Eigenvalue) Search(
        ISymmetricOperator h,
        double epsilon,
        double failureProbability,
        double? normBound,
        SeededRandom random,
        Span<double> direction
    )
    {
        int n = h.Size;
        if (n == 0)
            return (Verdict.Certified, double.PositiveInfinity);
        bool keep = n <= LargestKeptBasis;
        using Scratch start = new(n),
            memory = new(3 * n);
        foreach (ref double entry in start.Span)
            entry = random.NextGaussian();
        var lanczos = new Recurrence(h, start.Span, memory.Span);

        // Estimating the norm as well takes the larger constant, and a first stretch of steps.
        double factor = Math.Log((normBound is null ? 25 : 2.75) * n / (failureProbability * failureProbability)) / 2;
        double steps = 1 + Math.Ceiling(factor * Math.Sqrt((normBound ?? epsilon) / epsilon)),
            pivot = 1;
        projection.Clear();
        for (int k = 0, nextLook = 0; k < steps && (!keep || k < n); k++)
        {
            if (keep)
                Keep(lanczos.Current, k);
            (double entry, double next) = lanczos.Advance(keep ? basis.AsSpan(0, (k + 1) * n) : default);
            if (!double.IsFinite(entry + next) || h.IsInterrupted)
                return (Verdict.None, double.NaN);
            projection.Append(entry, next);
            pivot = projection.Pivot(k, -epsilon / 2, pivot);
            if (pivot <= 0)
                return (Verdict.DirectionFound, Assemble(h, keep, start.Span, memory.Span, direction[..n]));

            // The space is invariant. Grown from a random start, it holds every distinct eigenvalue that could matter.
            if (next <= Math.Min(1e-15 * projection.Bound, 0.01 * epsilon * failureProbability / Math.Sqrt(n)))
                break;
            if (normBound is null && k + 1 >= steps)
            {
                normBound = 2 * projection.Norm();
                steps = 1 + Math.Ceiling(factor * Math.Sqrt(normBound.Value / epsilon));
            }

            if (!stopsEarly || normBound is null || k < nextLook)
                continue;
            if (k >= factor * Math.Sqrt(normBound.Value / (2 * (projection.Smallest() + epsilon))))
                break;
            nextLook = k + 1 + k / 4;
        }

        return (Verdict.Certified, projection.Smallest());
    }

    private void Keep(ReadOnlySpan<double> vector, int index)
    {
        int n = vector.Length;
        if (basis.Length < (index + 1) * n)
            Array.Resize(ref basis, Math.Min(n, 2 * index + 64) * n);
        vector.CopyTo(basis.AsSpan(index * n));
    }

    /// <summary>Builds the unit Ritz vector of the smallest Ritz value, and returns its curvature.</summary>
    private double Assemble(
        ISymmetricOperator h,
        bool kept,
        ReadOnlySpan<double> start,
        Span<double> memory,
        Span<double> direction
    )
    {
        int n = direction.Length;
        using var weights = new Scratch(projection.Size);
        projection.SmallestVector(weights.Span);
        var again = new Recurrence(h, start, memory);
        direction.Clear();
        for (int k = 0; k < projection.Size; k++)
        {
            if (k > 0 && !kept)
                again.Advance(default);
            Vectors.AddScaled(weights.Span[k], kept ? basis.AsSpan(k * n, n) : again.Current, direction);
        }

        Vectors.Scale(1 / Vectors.Norm(direction), direction, direction);
        h.Apply(direction, memory[..n]);
        return Vectors.Dot(direction, memory);
    }

    private ref struct Recurrence
    {
        private readonly ISymmetricOperator h;
        private Span<double> previous,
            spare;
        private double coupling;

        public Recurrence(ISymmetricOperator h, ReadOnlySpan<double> start, Span<double> memory)
        {
            int n = start.Length;
            this.h = h;
            previous = memory[..n];
            Current = memory.Slice(n, n);
            spare = memory.Slice(2 * n, n);
            previous.Clear();
            Vectors.Scale(1 / Vectors.Norm(start), start, Current);
        }

        public Span<double> Current { get; private set; }

        /// <summary>Moves to the next vector, made orthogonal to a basis, and returns the tridiagonal matrix's new entries.</summary>
        public (double Diagonal, double Coupling) Advance(ReadOnlySpan<double> basis)
        {
            Span<double> next = spare;
            h.Apply(Current, next);
            Vectors.AddScaled(-coupling, previous, next);
            double diagonal = Vectors.Dot(Current, next),
                squared = Vectors.Combine(-diagonal, Current, 1, next, next),
                before;
            int passes = 0;
            do
            {
                before = squared;
                for (int at = 0; at < basis.Length; at += next.Length)
                {
                    ReadOnlySpan<double> earlier = basis.Slice(at, next.Length);
                    squared = Vectors.Combine(-Vectors.Dot(earlier, next), earlier, 1, next, next);
                }
            } while (squared < before / 4 && ++passes < 3);

            coupling = Math.Sqrt(squared);
            if (coupling > 0)
                Vectors.Scale(1 / coupling, next, next);
            spare = previous;
            previous = Current;
            Current = next;
            return (diagonal, coupling);
        }
    }
}
