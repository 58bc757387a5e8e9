namespace L1Native;

/// <summary>Lowers one block's model, under row weights that stand in for its Hessian.</summary>
internal interface IBlockSolver
{
    /// <summary>The share of a residual that it cannot see below.</summary>
    double Resolution { get; }

    void Reweigh(ReadOnlySpan<double> weights);

    /// <inheritdoc cref="ISetSolver.Retain"/>
    void Retain(ReadOnlySpan<int> positions);

    /// <summary>
    /// Moves the model's point, whose gradient is the given one plus the pull of some row slopes. It overwrites those
    /// with the move's image, leaves in the model the gradients that it met, and returns their residual.
    /// </summary>
    double Lower(Subproblem model, ReadOnlySpan<double> gradient, Span<double> rows, Deadline deadline);

    /// <summary>Adds the pull of some row slopes, which it may overwrite, to the model's gradient.</summary>
    void AddPull(Subproblem model, Span<double> slopes);
}
