namespace L1Native;

/// <summary>A user's own smooth function.</summary>
internal sealed class FunctionPart(ISmoothFunction function, WorkCounter work) : SmoothPart(function.Dimension, work)
{
    /// <summary>The share of a value that its own rounding is taken to cover.</summary>
    private const double ValueNoise = 1e-11;

    private readonly double[] trial = new double[function.Dimension],
        trialGradient = new double[function.Dimension];
    private readonly int[] support = new int[function.Dimension];
    private int supportCount;
    private double value,
        trialValue,
        trialStep = double.NaN;
    private bool hasTrialGradient;

    /// <summary>How far the changes taken from gradients have strayed from the values. Rounding stays bounded, but a wrong gradient adds up.</summary>
    private double discrepancy,
        trialDiscrepancy;

    public override double Value() => value;

    public override void MoveTo(ReadOnlySpan<double> x)
    {
        x.CopyTo(X);
        value = function.Value(X);
        Differentiate(X, Gradient);
    }

    public override void Aim() => trialStep = double.NaN;

    public override double Change(double step)
    {
        Try(step);
        if (trial.AsSpan().SequenceEqual(X))
            return double.PositiveInfinity;
        double change = trialValue - value,
            linear = step * Vectors.Dot(Gradient, Direction);
        double noise = ValueNoise * (Math.Abs(value) + Simd.Sum(new AbsProductLoop(Gradient, X), X.Length));
        if (!(Math.Abs(change - linear) <= noise))
            return change;

        // The values cannot show the curvature over so short a step, but the gradients can.
        DifferentiateTrial();
        double trapezoid = (linear + step * Vectors.Dot(trialGradient, Direction)) / 2;
        trialDiscrepancy = discrepancy + trapezoid - change;
        return Math.Abs(trialDiscrepancy) <= 2 * noise ? trapezoid : change;
    }

    public override void Advance(double step)
    {
        Try(step);
        DifferentiateTrial();
        trial.CopyTo(X, 0);
        trialGradient.CopyTo(Gradient, 0);
        (value, trialStep, discrepancy) = (trialValue, double.NaN, trialDiscrepancy);
    }

    public override void Restrict(ReadOnlySpan<int> support)
    {
        support.CopyTo(this.support);
        supportCount = support.Length;
    }

    public override void HessianVector(ReadOnlySpan<double> vector, Span<double> result)
    {
        Work.HessianVectors++;
        using Scratch whole = new(X.Length),
            product = new(X.Length);
        Vectors.Scatter(support.AsSpan(0, supportCount), vector, whole.Span);
        function.HessianVector(X, whole.Span, product.Span);
        Vectors.Gather(support.AsSpan(0, supportCount), product.Span, result);
    }

    /// <summary>The gradient at another point, if that is inside the function's domain.</summary>
    public bool TryGradient(ReadOnlySpan<double> x, Span<double> gradient)
    {
        if (!double.IsFinite(function.Value(x)))
            return false;
        Differentiate(x, gradient);
        return true;
    }

    private void Try(double step)
    {
        if (step == trialStep)
            return;
        Vectors.Combine(step, Direction, 1, X, trial);
        (trialValue, trialStep, hasTrialGradient, trialDiscrepancy) = (function.Value(trial), step, false, 0);
    }

    private void DifferentiateTrial()
    {
        if (!hasTrialGradient)
            Differentiate(trial, trialGradient);
        hasTrialGradient = true;
    }

    private void Differentiate(ReadOnlySpan<double> x, Span<double> gradient)
    {
        Work.Gradients++;
        function.Gradient(x, gradient);
    }
}
