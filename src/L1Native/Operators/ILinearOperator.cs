namespace L1Native;

/// <summary>
/// A matrix A, known only by its products. Implement it to solve with a transform of your own.
/// Products must be safe to run at the same time if several solves share the operator.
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

    /// <summary>Overwrites <paramref name="result"/> with A x.</summary>
    void Apply(ReadOnlySpan<double> x, Span<double> result);

    /// <summary>Overwrites <paramref name="result"/> with A' y.</summary>
    void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> result);
}
