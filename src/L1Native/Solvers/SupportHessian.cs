namespace L1Native;

/// <summary>The Hessian at the current point on some coordinates, perhaps scaled on both sides by the paper's S.</summary>
internal sealed class SupportHessian(SolveState state) : ISymmetricOperator
{
    private double[] scales = [];
    private bool scaled;

    public int Size { get; private set; }

    public ReadOnlySpan<int> Support => state.Indices.AsSpan(0, Size);

    public bool IsInterrupted => state.Deadline.HasPassed();

    /// <summary>Takes the first <paramref name="count"/> of the state's list of indices.</summary>
    public void Select(int count)
    {
        (Size, scaled) = (count, false);
        state.Smooth.Restrict(Support);
    }

    /// <summary>Takes the entries beyond a threshold, and the unpenalised ones.</summary>
    public void SelectSupport(double threshold) => Select(Penalty.Support(state.L1, state.X, threshold, state.Indices));

    /// <summary>Scales each penalised entry within the threshold by its own value.</summary>
    public void ScaleSmallEntries(double threshold)
    {
        if (scales.Length == 0)
            scales = new double[state.X.Length];
        for (int k = 0; k < Size; k++)
        {
            int j = Support[k];
            scales[k] = Math.Abs(state.X[j]) > threshold || state.L1[j] == 0 ? 1 : state.X[j];
        }

        scaled = true;
    }

    public void Scale(Span<double> vector)
    {
        if (scaled)
            Vectors.Multiply(vector, scales, vector);
    }

    /// <summary>The minimum-norm subgradient on these coordinates.</summary>
    public void Subgradient(Span<double> result)
    {
        ReadOnlySpan<int> support = Support;
        for (int k = 0; k < support.Length; k++)
            result[k] = Penalty.Subgradient(state.L1[support[k]], state.X[support[k]], state.Gradient[support[k]]);
    }

    /// <summary>Aims along a vector on these coordinates.</summary>
    public void Aim(ReadOnlySpan<double> vector)
    {
        Vectors.Scatter(Support, vector, state.Direction);
        state.Smooth.Aim();
    }

    public void Apply(ReadOnlySpan<double> vector, Span<double> result)
    {
        using var inner = new Scratch(Size);
        vector.CopyTo(inner.Span);
        Scale(inner.Span);
        state.Smooth.HessianVector(inner.Span, result);
        Scale(result[..Size]);
    }
}
