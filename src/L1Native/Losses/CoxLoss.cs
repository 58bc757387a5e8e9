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

/// <summary>A censored row is encoded as its time with a minus sign, even if that time is 0.</summary>
internal sealed class CoxLoss(Ties ties) : CoupledLoss("cox")
{
    public override Ties? Ties => ties;

    internal override TargetRange ValidTargets { get; } = new(0, "Cox targets", "times, and so not negative");

    internal override double Mean(double z) => Math.Exp(z);
}
