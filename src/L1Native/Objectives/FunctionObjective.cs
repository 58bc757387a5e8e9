namespace L1Native;

/// <summary>
/// The objective whose f is a user's own function. It keeps the latest trial point of a line search, so that taking
/// that step evaluates nothing twice.
/// </summary>
internal sealed class FunctionObjective(ISmoothFunction function, WorkCounter work)
    : Objective(function.Dimension, work)
{
    /// <summary>The share of a value that its own rounding is taken to cover.</summary>
    private const double ValueNoise = 1e-11;

    private readonly double[] trial = new double[function.Dimension];
    private readonly double[] trialGradient = new double[function.Dimension];
    private readonly int[] support = new int[function.Dimension];
    private int supportCount;
    private double value;

    private double? trialStep;
    private double trialValue;
    private bool hasTrialGradient;

    /// <summary>
    /// How far the changes taken from gradients have strayed from the values, up to X and up to the trial point.
    /// Rounding stays bounded, but a wrong gradient adds up.
    /// </summary>
    private double discrepancy;
    private double trialDiscrepancy;

    /// <summary>Null unless the function has shown that it has no Hessian product.</summary>
    private GradientDifferences? differences;

    public override bool TakesDifferences => differences is not null;

    private ReadOnlySpan<int> Support => support.AsSpan(0, supportCount);

    public override void Aim() => trialStep = null;

    public override void Advance(double step)
    {
        Try(step);
        DifferentiateTrial();
        trial.CopyTo(X, 0);
        trialGradient.CopyTo(Gradient, 0);
        value = trialValue;
        discrepancy = trialDiscrepancy;
        trialStep = null;
    }

    public override void Restrict(ReadOnlySpan<int> support)
    {
        support.CopyTo(this.support);
        supportCount = support.Length;
    }

    public override void HessianVector(ReadOnlySpan<double> vector, Span<double> result)
    {
        using var whole = new Scratch(Dimension);
        using var product = new Scratch(Dimension);
        Vectors.Scatter(Support, vector, whole.Span);
        MultiplyByHessian(whole.Span, product.Span);
        Vectors.Gather(Support, product.Span, result);
    }

    public override double HessianNormAlong(ReadOnlySpan<double> vector)
    {
        using var product = new Scratch(Dimension);
        MultiplyByHessian(vector, product.Span);
        return Vectors.Norm(product.Span);
    }

    protected override void Evaluate(ReadOnlySpan<double> x)
    {
        x.CopyTo(X);
        value = function.Value(X);
        Differentiate(X, Gradient);
    }

    protected override double SmoothValue() => value;

    protected override double SmoothChange(double step)
    {
        Try(step);
        if (trial.AsSpan().SequenceEqual(X))
            return double.PositiveInfinity;

        double difference = trialValue - value;
        double linear = step * Vectors.Dot(Gradient, Direction);
        double noise = ValueNoise * (Math.Abs(value) + AbsoluteProduct(Gradient, X));
        if (!(Math.Abs(difference - linear) <= noise))
            return difference;

        // The values cannot show the curvature over so short a step, but the gradients can.
        DifferentiateTrial();
        double trapezoid = (linear + step * Vectors.Dot(trialGradient, Direction)) / 2;
        trialDiscrepancy = discrepancy + trapezoid - difference;
        return Math.Abs(trialDiscrepancy) <= 2 * noise ? trapezoid : difference;
    }

    private void MultiplyByHessian(ReadOnlySpan<double> vector, Span<double> result)
    {
        Work.HessianVectors++;
        if (differences is null && SmoothFunction.TryHessianVector(function, X, vector, result))
            return;

        differences ??= new GradientDifferences(this, DifferentiateIfDefined);
        differences.Multiply(vector, result);
    }

    private void Try(double step)
    {
        if (step == trialStep)
            return;

        Vectors.Combine(step, Direction, 1, X, trial);
        Penalty.Settle(trial, Direction, step);
        trialValue = function.Value(trial);
        trialStep = step;
        hasTrialGradient = false;
        trialDiscrepancy = 0;
    }

    private void DifferentiateTrial()
    {
        if (!hasTrialGradient)
            Differentiate(trial, trialGradient);
        hasTrialGradient = true;
    }

    /// <summary>A gradient need not be defined where the value is not.</summary>
    private void DifferentiateIfDefined(ReadOnlySpan<double> x, Span<double> gradient)
    {
        if (double.IsFinite(function.Value(x)))
            Differentiate(x, gradient);
        else
            gradient.Fill(double.NaN);
    }

    private void Differentiate(ReadOnlySpan<double> x, Span<double> gradient)
    {
        Work.Gradients++;
        function.Gradient(x, gradient);
    }
}
