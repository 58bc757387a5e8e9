namespace L1Native;

/// <summary>Newton's method on the support of a Gram-form model.</summary>
internal interface ISupportNewton
{
    /// <summary>What a step would cost now, in multiply-adds at a sweep's speed.</summary>
    double Cost(Subproblem model);

    /// <summary>Steps towards the model's minimum on its support. Returns whether it got there.</summary>
    bool Minimise(Subproblem model);
}
