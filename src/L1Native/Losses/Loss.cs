using System.Globalization;

namespace L1Native;

/// <summary>
/// What one row costs, given its linear prediction z and its target y. Below, r = y - z.
/// To write a loss of your own, derive from <see cref="CustomLoss"/>.
/// </summary>
public abstract partial class Loss
{
    /// <summary>A slope may pass the edge of its range by this share through rounding alone.</summary>
    private protected const double SlopeRounding = 1e-14;

    private const double DefaultTweediePower = 1.5;

    private protected Loss(string name, double? parameter)
    {
        Name = name;
        Parameter = parameter;
    }

    /// <summary>r^2 / 2.</summary>
    public static Loss Squared { get; } = new SquaredLoss();

    /// <summary>
    /// log(1 + exp(-s z)), where s is +1 for the greater of the two labels and -1 for the other. A target with more
    /// than two values, all from 0 to 1, holds proportions, and the loss is then log(1 + exp(z)) - y z.
    /// </summary>
    public static Loss Logistic { get; } = new LogisticLoss();

    /// <summary>exp(z) - y z, for counts y.</summary>
    public static Loss Poisson { get; } = new PoissonLoss();

    /// <summary>z + y exp(-z), for positive amounts y whose deviation is in proportion to their mean.</summary>
    public static Loss Gamma { get; } = new GammaLoss();

    /// <summary>
    /// log(sum over classes of exp(z_k)) - z_y. Each distinct target is a class, with coefficients of its own.
    /// </summary>
    public static Loss Multinomial { get; } = new MultinomialLoss();

    /// <summary>Every built-in loss, as <see cref="FromName"/> makes it with no parameter.</summary>
    public static IReadOnlyList<Loss> BuiltIn { get; } = [.. Makers.Select(make => make(null))];

    /// <summary>
    /// The name in files and on the command line, such as student-t. A custom loss has a name of its own.
    /// </summary>
    public string Name { get; }

    /// <summary>How predictions follow from z. Null for a custom loss, which has its own inverse link.</summary>
    public virtual LinkFunction? Link => LinkFunction.Identity;

    /// <summary>The parameter's value. Null if the loss has none, and where a fit is to estimate it.</summary>
    public double? Parameter { get; }

    /// <summary>The parameter's name in files and on the command line, such as nu. Null if the loss has none.</summary>
    public virtual string? ParameterName => null;

    /// <summary>A sentence that says what the parameter does, for help and labels. Null if the loss has none.</summary>
    public virtual string? ParameterMeaning => null;

    /// <summary>How Cox's loss counts tied events. Null for any other loss.</summary>
    public virtual Ties? Ties => null;

    /// <summary>Whether every local minimum is a global one.</summary>
    public virtual bool IsConvex => true;

    /// <summary>Whether the second derivative is a constant.</summary>
    internal virtual bool IsQuadratic => false;

    /// <summary>The size of the second derivative: its bound where it has one.</summary>
    internal virtual double CurvatureScale => 1;

    /// <summary>
    /// For a function of r alone, the power p such that multiplying r and <see cref="NoiseScale"/> by u multiplies
    /// the loss by u^p. Null for any other loss.
    /// </summary>
    internal virtual int? Degree => null;

    /// <summary>Whether the loss has a parameter, beyond which it discounts residuals.</summary>
    internal virtual bool IsRobust => false;

    /// <summary>
    /// Whether a far row has no slope at all, so that a fit needs a start that far rows have not captured.
    /// </summary>
    internal virtual bool IsBounded => false;

    /// <summary>The deviation of Gaussian noise at which a robust loss is 95% efficient.</summary>
    internal virtual double NoiseScale => 1;

    /// <summary>Whether the third derivative is nowhere larger than the second.</summary>
    internal virtual bool IsSelfConcordant => false;

    /// <summary>Whether the loss can fall forever, so that a minimiser need not exist.</summary>
    internal bool CanRecede =>
        Link is LinkFunction.Logit or LinkFunction.Softmax || (Link is LinkFunction.Log && IsValidTarget(0));

    internal bool LacksParameter => ParameterName is not null && Parameter is null;

    /// <summary>What a user should know about an estimated parameter.</summary>
    internal string[] Warnings { get; init; } = [];

    /// <summary>The targets that the loss accepts, or null if any finite number will do.</summary>
    internal virtual TargetRange? ValidTargets => null;

    /// <summary>Each built-in loss, as made from its parameter. Nothing else lists them.</summary>
    private static Func<double?, Loss>[] Makers =>
        [
            _ => Squared,
            _ => Logistic,
            _ => Multinomial,
            _ => Poisson,
            NegativeBinomial,
            _ => Gamma,
            Tweedie,
            _ => Cox(),
            Huber,
            StudentT,
            Tukey,
        ];

    /// <summary>
    /// r^2 / 2 up to |r| = delta, and delta (|r| - delta / 2) beyond. With no delta, a fit estimates it.
    /// </summary>
    public static Loss Huber(double? delta = null) => new HuberLoss(Positive(delta, "Huber's delta"));

    /// <summary>log(1 + r^2 / nu), which is not convex. With no nu, a fit estimates it.</summary>
    public static Loss StudentT(double? nu = null) => new StudentLoss(Positive(nu, "Student's nu"));

    /// <summary>
    /// delta^2 / 6 (1 - (1 - (r / delta)^2)^3) up to |r| = delta, and constant beyond. A fit sets bad rows aside,
    /// whether their targets or their features are at fault. With no delta, it estimates it.
    /// </summary>
    public static Loss Tukey(double? delta = null) => new TukeyLoss(Positive(delta, "Tukey's delta"));

    /// <summary>
    /// y exp((1 - q) z) / (q - 1) + exp((2 - q) z) / (2 - q), for amounts y that are often 0, such as insurance claims.
    /// The power q lies between 1, which is like Poisson's loss, and 2, which is like the gamma loss. By default it is
    /// 1.5.
    /// </summary>
    public static Loss Tweedie(double? power = null)
    {
        double q = power ?? DefaultTweediePower;
        Require.Value(q is > 1 and < 2, q, "Tweedie's power", "between 1 and 2");
        return new TweedieLoss(q);
    }

    /// <summary>
    /// The negative log partial likelihood of proportional hazards. The target is a time, and a fit's options say which
    /// times end in an event. The model has no intercept.
    /// </summary>
    public static Loss Cox(Ties ties = L1Native.Ties.Efron)
    {
        Require.That(Enum.IsDefined(ties), "The rule for ties is neither Efron nor Breslow.");
        return new CoxLoss(ties);
    }

    /// <summary>The built-in loss with the given <see cref="Name"/> and <see cref="Parameter"/>.</summary>
    public static Loss FromName(string name, double? parameter = null)
    {
        ArgumentNullException.ThrowIfNull(name);
        if (FindBuiltIn(name, parameter) is not Loss loss)
        {
            string others = string.Join(", ", BuiltIn.SkipLast(1).Select(known => known.Name));
            throw new ArgumentException($"Unknown loss '{name}': expected {others} or {BuiltIn[^1].Name}.");
        }

        Require.That(parameter is null || loss.ParameterName is not null, $"The {name} loss takes no parameter.");
        return loss;
    }

    /// <summary>
    /// Whether one row may have this finite target. Labels and classes are also checked as a whole, by a fit.
    /// </summary>
    public bool IsValidTarget(double target) => !(target < ValidTargets?.Least);

    /// <summary>
    /// One row's loss and its first two derivatives in z. A logistic target counts as the greater label if it is
    /// positive.
    /// </summary>
    public (double Value, double Slope, double Curvature) Evaluate(double z, double target)
    {
        ISeparableLoss formulas = RowFormulas();
        double encoded = Link is LinkFunction.Logit ? EncodeLabel(target, split: 0) : target;
        var row = new RowData([encoded], [1]);
        double slope = 0;
        double curvature = 0;
        formulas.Differentiate(row, [z], new Span<double>(ref slope), new Span<double>(ref curvature));
        return (formulas.Sum(row, [z]), slope, curvature);
    }

    /// <inheritdoc/>
    public override string ToString() =>
        Parameter is null ? Name : string.Create(CultureInfo.InvariantCulture, $"{Name}({Parameter})");

    /// <summary>A label as the formulas take it.</summary>
    internal static double EncodeLabel(double label, double split) => label > split ? 1 : -1;

    internal void RequireParameter()
    {
        if (LacksParameter)
            throw new ArgumentException(
                $"The {Name} loss needs its parameter here: only a regression fit can estimate it."
            );
    }

    /// <summary>The formulas for single rows. It refuses a loss that has none, or lacks its parameter.</summary>
    internal ISeparableLoss RowFormulas()
    {
        RequireParameter();
        return this as ISeparableLoss
            ?? throw new ArgumentException(
                $"The {Name} loss has no value for a single prediction, so only a regression fit or path can use it."
            );
    }

    /// <summary>The same loss with another <see cref="NoiseScale"/>.</summary>
    internal virtual Loss WithNoiseScale(double scale) => this;

    /// <summary>
    /// The expected target at a linear prediction. Classes take <see cref="MultinomialLoss.ToProbabilities"/>.
    /// </summary>
    internal virtual double Mean(double z) =>
        Link switch
        {
            LinkFunction.Log => Math.Exp(z),
            LinkFunction.Logit => 1 / (1 + Math.Exp(-z)),
            _ => z,
        };

    /// <summary>
    /// The constant prediction that best fits encoded targets with this mean, or a finite start if none does.
    /// </summary>
    internal double BestConstant(double mean) =>
        Link switch
        {
            LinkFunction.Log => mean > 0 ? Math.Log(mean) : 0,
            LinkFunction.Logit when Math.Abs(mean) < 1 => 2 * Math.Atanh(mean),
            _ => mean,
        };

    /// <summary>The sign of the change in z along which a row's loss falls forever, or 0.</summary>
    internal double RecessionSign(double target) =>
        Link switch
        {
            LinkFunction.Log when target == 0 => -1,
            LinkFunction.Logit when Math.Abs(target) == 1 => target,
            _ => 0,
        };

    /// <summary>Null if no built-in loss has the name.</summary>
    internal static Loss? FindBuiltIn(string name, double? parameter) =>
        Makers.Where((_, place) => BuiltIn[place].Name == name).FirstOrDefault()?.Invoke(parameter);

    private static double? Positive(double? parameter, string name)
    {
        if (parameter is double value)
            Require.Positive(value, name);
        return parameter;
    }
}
