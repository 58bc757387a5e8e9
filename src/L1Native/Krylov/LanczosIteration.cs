namespace L1Native;

/// <summary>One step's entries of the tridiagonal matrix: alpha_k, and the beta_k that joins it to the next.</summary>
internal readonly record struct LanczosStep(double Diagonal, double Coupling);

/// <summary>The Lanczos recurrence: beta_k q_(k+1) = H q_k - alpha_k q_k - beta_(k-1) q_(k-1), with unit q.</summary>
internal ref struct LanczosIteration
{
    /// <summary>The memory holds this many vectors: the previous, the current and the next.</summary>
    public const int Buffers = 3;

    /// <summary>A pass that halves a vector's length has left rounding that is large beside what remains.</summary>
    private const double SquaredShrinkage = 4;

    /// <summary>A vector that still shrinks after this many passes lies in the basis, and is only rounding.</summary>
    private const int MostPasses = 3;

    private readonly ISymmetricOperator h;
    private Span<double> previous;
    private Span<double> current;
    private Span<double> spare;
    private double coupling;

    public LanczosIteration(ISymmetricOperator h, ReadOnlySpan<double> start, Span<double> memory)
    {
        int n = start.Length;
        this.h = h;
        previous = memory[..n];
        current = memory.Slice(n, n);
        spare = memory.Slice(2 * n, n);

        previous.Clear();
        Vectors.Scale(1 / Vectors.Norm(start), start, current);
    }

    /// <summary>q_k.</summary>
    public readonly ReadOnlySpan<double> Current => current;

    /// <summary>Moves to the next vector, made orthogonal to the vectors that lie end to end in a basis.</summary>
    public LanczosStep Advance(ReadOnlySpan<double> basis)
    {
        Span<double> next = spare;
        h.Apply(current, next);
        Vectors.AddScaled(-coupling, previous, next);
        double diagonal = Vectors.Dot(current, next);
        double squaredNorm = Vectors.Combine(-diagonal, current, 1, next, next);
        squaredNorm = Reorthogonalise(next, squaredNorm, basis);

        coupling = Math.Sqrt(squaredNorm);
        if (coupling > 0)
            Vectors.Scale(1 / coupling, next, next);

        spare = previous;
        previous = current;
        current = next;
        return new LanczosStep(diagonal, coupling);
    }

    /// <summary>Gram-Schmidt, repeated while it removes much. Returns the squared norm of what is left.</summary>
    private static double Reorthogonalise(Span<double> vector, double squaredNorm, ReadOnlySpan<double> basis)
    {
        for (int pass = 0; pass < MostPasses; pass++)
        {
            double before = squaredNorm;
            for (int at = 0; at < basis.Length; at += vector.Length)
            {
                ReadOnlySpan<double> earlier = basis.Slice(at, vector.Length);
                double overlap = Vectors.Dot(earlier, vector);
                squaredNorm = Vectors.Combine(-overlap, earlier, 1, vector, vector);
            }

            bool shrankMuch = squaredNorm < before / SquaredShrinkage;
            if (!shrankMuch)
                break;
        }

        return squaredNorm;
    }
}
