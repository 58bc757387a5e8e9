namespace L1Native;

/// <summary>A loss that is a negative log likelihood, so that a fit can estimate its parameter from it.</summary>
internal interface ILikelihood
{
    /// <summary>The same loss, with a parameter to start from.</summary>
    Loss FirstGuess { get; }

    /// <summary>The same loss, with the parameter under which the targets are likeliest at these predictions.</summary>
    /// <param name="rows">The targets, under weights that sum to 1.</param>
    /// <param name="z">Their linear predictions.</param>
    /// <param name="total">Completes a sum over the rows at hand.</param>
    Loss Likeliest(RowData rows, ReadOnlySpan<double> z, Func<double, double> total);
}
