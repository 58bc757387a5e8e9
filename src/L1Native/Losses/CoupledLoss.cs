namespace L1Native;

/// <summary>
/// A loss that is no sum over single predictions. It has no formulas for one row: a fit binds it to the data, as
/// coupled losses.
/// </summary>
internal abstract class CoupledLoss(string name) : Loss(name, parameter: null)
{
    internal override bool CanRecede => true;

    internal override void RequireRowFormulas() => throw Refusal();

    internal override double Sum(RowData rows, ReadOnlySpan<double> z) => throw Refusal();

    internal override void Values(RowData rows, ReadOnlySpan<double> z, Span<double> values) => throw Refusal();

    internal override void Differentiate(
        RowData rows,
        ReadOnlySpan<double> z,
        Span<double> slopes,
        Span<double> curvatures
    ) => throw Refusal();

    internal override double Change(RowData rows, ReadOnlySpan<double> z, ReadOnlySpan<double> dz, double step) =>
        throw Refusal();

    internal override double ConjugateSum(RowData rows, ReadOnlySpan<double> slopes, double scale) => throw Refusal();

    internal override void ModelWeights(RowData rows, RowPoint at, double damping, Span<double> result) =>
        throw Refusal();

    private ArgumentException Refusal() =>
        new($"The {Name} loss has no value for a single prediction, so only a regression fit or path can use it.");
}
