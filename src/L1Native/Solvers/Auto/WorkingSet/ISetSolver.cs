namespace L1Native;

/// <summary>What <see cref="Recruiter"/> needs to know of whatever solves on its working set.</summary>
internal interface ISetSolver
{
    /// <summary>Whether the last model was solved in Gram form.</summary>
    bool HasGram { get; }

    /// <summary>Whether the last model's Gram matrix came from a sample of the rows.</summary>
    bool HasSampledGram { get; }

    /// <summary>Whether the next model will be solved by descent, and its move followed on the copies.</summary>
    bool WillUseCopies { get; }

    /// <summary>Follows the working set when only the given positions, which ascend, are about to be kept.</summary>
    void Retain(ReadOnlySpan<int> positions);
}
