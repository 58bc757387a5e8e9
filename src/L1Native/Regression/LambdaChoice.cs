namespace L1Native;

/// <summary>Which lambda of a cross-validation the model is fitted at.</summary>
public enum LambdaChoice
{
    /// <summary>The one with the best score.</summary>
    Best,

    /// <summary>The largest whose score is within one standard error of the best, for a sparser model.</summary>
    OneStandardError,
}
