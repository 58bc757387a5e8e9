using static System.FormattableString;

namespace L1Native;

/// <summary>
/// How well the whole procedure predicts: each fold is scored by a model that was chosen and fitted without it.
/// </summary>
public sealed class NestedResult
{
    internal NestedResult() { }

    /// <inheritdoc cref="CrossValidationPoint.Score"/>
    public double Score { get; internal init; }

    /// <inheritdoc cref="CrossValidationPoint.StandardError"/>
    public double StandardError { get; internal init; }

    /// <inheritdoc cref="CrossValidationResult.LeastLoss"/>
    public double LeastLoss { get; internal init; }

    /// <summary>The score and its standard error.</summary>
    public override string ToString() => Invariant($"nested score {Score:G4} (standard error {StandardError:G2})");
}
