namespace L1Native;

/// <summary>How Cox's partial likelihood counts events that happen at the same time.</summary>
public enum Ties
{
    /// <summary>
    /// The tied rows leave the risk set by equal shares, which is the closer to the exact likelihood.
    /// </summary>
    Efron,

    /// <summary>Each tied event has the whole risk set.</summary>
    Breslow,
}

/// <summary>It couples the rows, so its formulas are in PartialLikelihood.</summary>
internal sealed class CoxLoss(Ties ties) : Loss("cox", parameter: null)
{
    public override LinkFunction? Link => LinkFunction.Log;

    public override Ties? Ties => ties;

    internal override TargetRange ValidTargets { get; } = new(0, "Cox targets", "times, and so not negative");
}
