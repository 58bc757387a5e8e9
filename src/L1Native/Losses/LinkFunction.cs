namespace L1Native;

/// <summary>How a model's expected target follows from its linear prediction z.</summary>
public enum LinkFunction
{
    /// <summary>It is z.</summary>
    Identity,

    /// <summary>It is exp(z). Under Cox's loss, that is a relative risk.</summary>
    Log,

    /// <summary>The greater of two labels has the probability 1 / (1 + exp(-z)).</summary>
    Logit,

    /// <summary>Each class has a z of its own, and a probability in proportion to exp(z).</summary>
    Softmax,
}
