namespace L1Native;

/// <summary>How cross-validation forms its folds.</summary>
public enum FoldScheme
{
    /// <summary>
    /// Each row goes to a random fold, or to the one that <see cref="FitOptions.FoldIndices"/> gives it.
    /// </summary>
    ByRow,

    /// <summary>
    /// <see cref="FitOptions.FoldIndices"/> gives each row's group, such as its patient. Whole groups are dealt into
    /// folds of about equal weight.
    /// </summary>
    ByGroup,

    /// <summary>
    /// The rows are in order of time, and are cut into one block more than there are folds. Each block but the first is
    /// predicted from all those before it.
    /// </summary>
    Forward,
}
