namespace L1Native.Cli;

/// <summary>One problem's solve on one operator and one BLAS.</summary>
/// <param name="Form">The operator's form.</param>
/// <param name="Blas">The back end's name.</param>
/// <param name="Result">The fastest run.</param>
/// <param name="Setup">The time to convert the operator, which the result's leaves out.</param>
/// <param name="OperatorBytes">What the operator holds.</param>
/// <param name="AllocatedBytes">What a solve allocates on the managed heap.</param>
internal sealed record Entry(
    OperatorForm Form,
    string Blas,
    SolveReport Result,
    TimeSpan Setup,
    long OperatorBytes,
    long AllocatedBytes
)
{
    public bool Converged => Result.Status == SolveStatus.Converged;

    public string Label => $"{Form.Name()} on {Blas}";
}

/// <summary>A form that the operator could not take, and why.</summary>
internal sealed record SkippedForm(OperatorForm Form, string Reason);
