namespace L1Native;

/// <summary>
/// A matrix A, known only by its products. Implement it to solve with a transform of your own.
/// Each solve first checks that the two products are each other's transposes.
/// </summary>
public interface ILinearOperator
{
    /// <summary>The number of rows: the length of A x.</summary>
    int Rows { get; }

    /// <summary>The number of columns: the length of x.</summary>
    int Columns { get; }

    /// <summary>An upper bound on the largest singular value, or null to have the solver estimate it.</summary>
    double? NormBound => null;

    /// <summary>Whether A A' is the identity. The solver then starts from A'b, and takes longer steps.</summary>
    bool HasOrthonormalRows => false;

    /// <summary>
    /// Whether several products may run at the same time. Only then does cross-validation solve its folds in parallel.
    /// </summary>
    bool IsThreadSafe => false;

    /// <summary>Overwrites <paramref name="result"/> with A x.</summary>
    void Apply(ReadOnlySpan<double> x, Span<double> result);

    /// <summary>Overwrites <paramref name="result"/> with A' y.</summary>
    void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> result);
}
