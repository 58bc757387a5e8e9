namespace L1Native;

/// <summary>Which penalty a fitter has: the caller's, or a simpler one that serves a stage of the fit.</summary>
internal sealed record PenaltyForm(double L1Ratio)
{
    public static PenaltyForm Lasso { get; } = new(L1Ratio: 1);

    public bool HasBounds { get; init; }

    public bool HasGroups { get; init; }

    public PenaltyShape Shape { get; init; }

    public static PenaltyForm Of(FitOptions options) =>
        new(options.L1Ratio)
        {
            HasBounds = new Bounds(options).ArePresent,
            HasGroups = options.HasGroups,
            Shape = options.Shape,
        };

    /// <summary>Gives a penalty this form, in the solver's units.</summary>
    public void Apply(Penalty penalty, Design design, Response response)
    {
        if (HasGroups)
            penalty.Group(design.Groups!, design.Job.Options.GroupRatio);
        else
            penalty.Reshape(HasBounds ? BoxOf(design, response) : null, ConcavityOf(design, response));
    }

    private static Box BoxOf(Design design, Response response)
    {
        var bounds = new Bounds(design.Job.Options);
        ReadOnlySpan<ColumnTerm> terms = design.View.Terms;
        double[] lower = new double[terms.Length];
        double[] upper = new double[terms.Length];
        for (int k = 0; k < terms.Length; k++)
        {
            bool isFeature = k < design.Features;
            lower[k] = isFeature
                ? bounds.Lower(terms[k].Source) / terms[k].Scale / response.Unit
                : double.NegativeInfinity;
            upper[k] = isFeature
                ? bounds.Upper(terms[k].Source) / terms[k].Scale / response.Unit
                : double.PositiveInfinity;
        }

        return new Box(Vectors.Repeat(lower, design.Job.Outputs), Vectors.Repeat(upper, design.Job.Outputs));
    }

    /// <summary>
    /// The knots are multiples of lambda in the data's units, so they depend on the units of both size and value.
    /// </summary>
    private Concavity? ConcavityOf(Design design, Response response)
    {
        if (Shape == PenaltyShape.L1)
            return null;

        double[] stretches = new double[design.View.Columns];
        for (int k = 0; k < design.Features; k++)
        {
            double sizeUnit = design.ConversionOf(k) * response.Unit;
            stretches[k] = response.ValueUnit / sizeUnit / sizeUnit;
        }

        stretches = Vectors.Repeat(stretches, design.Job.Outputs);
        double concavity = PenaltyRules.ConcavityOf(design.Job.Options);
        return Shape == PenaltyShape.Mcp ? Concavity.Mcp(concavity, stretches) : Concavity.Scad(concavity, stretches);
    }
}
