namespace L1Native;

/// <summary>
/// The Hessian at the current point on some coordinates, perhaps scaled on both sides by the paper's S.
/// </summary>
internal sealed class SupportHessian(SolveState state) : ISymmetricOperator
{
    private readonly Objective objective = state.Objective;
    private double[] scales = [];
    private bool isScaled;

    public int Size { get; private set; }

    public ReadOnlySpan<int> Support => state.Indices.AsSpan(0, Size);

    public bool IsInterrupted => state.Deadline.HasPassed();

    /// <summary>Takes the first <paramref name="count"/> of the state's list of indices.</summary>
    public void Select(int count)
    {
        Size = count;
        isScaled = false;
        objective.Restrict(Support);
    }

    /// <summary>Takes the entries that are further than a margin from a kink, and the unpenalised ones.</summary>
    public void SelectSupport(double margin = 0) =>
        Select(objective.Penalty.ListSupport(objective.X, margin, state.Indices));

    /// <summary>
    /// The paper's S: each penalised entry within the margin is scaled by its distance from its kink.
    /// </summary>
    public void ScaleSmallEntries(double margin)
    {
        if (scales.Length == 0)
            scales = new double[objective.Dimension];

        using var distances = new Scratch(objective.Dimension);
        objective.Penalty.Piece.BreakpointDistances(objective.X, distances.Span);
        for (int k = 0; k < Size; k++)
        {
            double distance = distances.Span[Support[k]];
            scales[k] = Math.Abs(distance) > margin ? 1 : distance;
        }

        isScaled = true;
    }

    public void Scale(Span<double> vector)
    {
        if (isScaled)
            Vectors.Multiply(vector, scales, vector);
    }

    /// <summary>The minimum-norm subgradient on these coordinates.</summary>
    public void Subgradient(Span<double> result)
    {
        using var whole = new Scratch(objective.Dimension);
        objective.Penalty.Piece.Subgradients(objective.X, objective.Gradient, whole.Span);
        Vectors.Gather(Support, whole.Span, result);
    }

    /// <summary>
    /// Asks the oracle for a unit vector of negative curvature, and returns the least curvature that it saw.
    /// </summary>
    public (Verdict Verdict, double Curvature) Search(LanczosOracle oracle, Span<double> eigenvector)
    {
        objective.Work.OracleCalls++;
        PaperParameters paper = state.Options.Paper;
        return oracle.Search(
            this,
            state.CurvatureTolerance,
            paper.OracleFailureProbability,
            paper.HessianNormBound,
            state.Random,
            eigenvector
        );
    }

    /// <summary>Aims along a vector on these coordinates.</summary>
    public void Aim(ReadOnlySpan<double> vector)
    {
        Vectors.Scatter(Support, vector, objective.Direction);
        objective.Aim();
    }

    public void Apply(ReadOnlySpan<double> vector, Span<double> result)
    {
        using var scaled = new Scratch(Size);
        vector.CopyTo(scaled.Span);
        Scale(scaled.Span);
        objective.HessianVector(scaled.Span, result);
        Scale(result[..Size]);
    }
}
