using System.Globalization;

namespace L1Native;

/// <summary>What one row costs, given its linear prediction z and its target y. Below, r = y - z.</summary>
public abstract class Loss
{
    private protected Loss(string name, double? parameter) => (Name, Parameter) = (name, parameter);

    /// <summary>r^2 / 2.</summary>
    public static Loss Squared { get; } = new SquaredLoss();

    /// <summary>log(1 + exp(-s z)), where s is +1 for the greater of the two labels and -1 for the other.</summary>
    public static Loss Logistic { get; } = new LogisticLoss();

    /// <summary>exp(z) - y z, for counts y.</summary>
    public static Loss Poisson { get; } = new PoissonLoss();

    /// <summary>The name in files and on the command line: squared, logistic, poisson, huber or student-t.</summary>
    public string Name { get; }

    /// <summary>Huber's delta or Student's nu. Null for the other losses, and where a fit is to estimate it.</summary>
    public double? Parameter { get; }

    /// <summary>Whether every local minimum is a global one.</summary>
    public virtual bool IsConvex => true;

    /// <summary>Whether the second derivative is a constant.</summary>
    internal virtual bool IsQuadratic => false;

    /// <summary>The size of the second derivative: its bound where it has one.</summary>
    internal virtual double CurvatureScale => 1;

    /// <summary>For a function of r alone, the p for which multiplying r and <see cref="NoiseScale"/> by u multiplies the loss by u^p.</summary>
    internal virtual int? Degree => null;

    /// <summary>Whether the loss has a parameter, beyond which it discounts residuals.</summary>
    internal virtual bool IsRobust => false;

    /// <summary>The deviation of Gaussian noise at which a robust loss is 95% efficient.</summary>
    internal virtual double NoiseScale => 1;

    /// <summary>Whether the third derivative is nowhere larger than the second.</summary>
    internal virtual bool IsSelfConcordant => false;

    /// <summary>Whether the loss can fall forever, so that a minimiser need not exist.</summary>
    internal virtual bool CanRecede => false;

    /// <summary>r^2 / 2 up to |r| = delta, and delta (|r| - delta / 2) beyond. With no delta, a fit estimates it.</summary>
    public static Loss Huber(double? delta = null) => new HuberLoss(Positive(delta, "Huber's delta"));

    /// <summary>log(1 + r^2 / nu), which is not convex. With no nu, a fit estimates it.</summary>
    public static Loss StudentT(double? nu = null) => new StudentLoss(Positive(nu, "Student's nu"));

    /// <summary>The loss with the given <see cref="Name"/> and <see cref="Parameter"/>.</summary>
    public static Loss FromName(string name, double? parameter = null)
    {
        Loss loss = name switch
        {
            "squared" => Squared,
            "logistic" => Logistic,
            "poisson" => Poisson,
            "huber" => Huber(parameter),
            "student-t" => StudentT(parameter),
            _ => throw new ArgumentException(
                $"Unknown loss '{name}': expected squared, logistic, poisson, huber or student-t."
            ),
        };
        Require.That(parameter is null || loss.IsRobust, $"The {name} loss takes no parameter.");
        return loss;
    }

    /// <summary>One row's loss and its first two derivatives in z. A logistic target counts as the greater label if it is positive.</summary>
    public (double Value, double Slope, double Curvature) Evaluate(double z, double target)
    {
        RequireParameter();
        double slope = 0,
            curvature = 0;
        var row = new RowData([Encode(target, 0)], [1]);
        Differentiate(row, [z], new Span<double>(ref slope), new Span<double>(ref curvature));
        return (Sum(row, [z]), slope, curvature);
    }

    /// <inheritdoc/>
    public override string ToString() =>
        Parameter is null ? Name : string.Create(CultureInfo.InvariantCulture, $"{Name}({Parameter})");

    internal void RequireParameter()
    {
        if (IsRobust && Parameter is null)
            throw new ArgumentException(
                $"The {Name} loss needs its parameter here: only a regression fit can estimate it."
            );
    }

    /// <summary>The same loss with another <see cref="NoiseScale"/>.</summary>
    internal virtual Loss WithNoiseScale(double scale) => this;

    /// <summary>The expected target at a linear prediction.</summary>
    internal virtual double Mean(double z) => z;

    /// <summary>The constant prediction that best fits encoded targets with this mean.</summary>
    internal virtual double Link(double mean) => mean;

    /// <summary>Checks the targets that have weight, and returns the value that <see cref="Encode"/> splits them at.</summary>
    internal virtual double CheckTargets(RowData rows, Ranks ranks) => 0;

    /// <summary>A target as the formulas take it.</summary>
    internal virtual double Encode(double target, double split) => target;

    /// <summary>The sign of the change in z along which a row's loss falls forever, or 0.</summary>
    internal virtual double RecessionSign(double target) => 0;

    /// <summary>The least that <see cref="Sum"/> can be, with every row free to take its own prediction.</summary>
    internal virtual double LeastSum(RowData rows) => 0;

    internal abstract double Sum(RowData rows, ReadOnlySpan<double> z);

    /// <summary>Each row's weighted loss.</summary>
    internal abstract void Values(RowData rows, ReadOnlySpan<double> z, Span<double> values);

    internal abstract void Differentiate(
        RowData rows,
        ReadOnlySpan<double> z,
        Span<double> slopes,
        Span<double> curvatures
    );

    /// <summary>Sum(z + step dz) - Sum(z), with an error in proportion to the step.</summary>
    internal abstract double Change(RowData rows, ReadOnlySpan<double> z, ReadOnlySpan<double> dz, double step);

    /// <summary>The row weights of a convex quadratic model: the curvature where it is safely positive, else a damped majoriser.</summary>
    internal abstract void ModelWeights(
        RowData rows,
        ReadOnlySpan<double> z,
        ReadOnlySpan<double> slopes,
        ReadOnlySpan<double> curvatures,
        double damping,
        Span<double> result
    );

    private static double? Positive(double? parameter, string name)
    {
        if (parameter is double value)
            Require.Value(value is > 0 and < double.PositiveInfinity, value, name, "positive and finite");
        return parameter;
    }
}
