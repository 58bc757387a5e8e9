using L1Native.Tests.Objectives;
using L1Native.Tests.Regression;
using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Tests.Penalties;

/// <summary>
/// The objective under bounds, groups, MCP or SCAD, and its optimality conditions, written out from the manual. It
/// works in u = s w, the standardised coefficients.
/// </summary>
internal sealed class ShapedJudge
{
    private readonly Table table;
    private readonly FitOptions options;
    private readonly RegressionModel model;
    private readonly Vector<double> weights;
    private readonly Vector<double> z;
    private readonly Vector<double> slopes;
    private readonly double[] units;
    private readonly double[] u;
    private readonly double[] gradient;

    public ShapedJudge(Table table, FitOptions options, RegressionModel model)
    {
        this.table = table;
        this.options = options;
        this.model = model;
        weights = table.RowWeights(options);
        z = table.Predictions(model, options);
        slopes = weights.MapIndexed((i, weight) => weight * Formulas.Slope(model.Loss, z[i], table.Y[i]));
        units =
        [
            .. table
                .X.EnumerateColumns()
                .Select(column =>
                    options.Standardize ? Math.Sqrt(weights * (column - weights * column).PointwisePower(2)) : 1
                ),
        ];
        u = [.. Columns.Select(j => units[j] * model.Coefficients[j])];
        gradient = [.. Columns.Select(j => table.X.Column(j) * slopes / units[j] + Ridge(j) * u[j])];
    }

    public double Objective =>
        z.Select((at, i) => weights[i] * Formulas.Value(model.Loss, at, table.Y[i])).Sum()
        + Columns.Sum(j => Ridge(j) * u[j] * u[j] / 2 + (1 - Ratio) * Shaped(j))
        + Groups.Sum(group => GroupLevel(group) * Norm(group, j => Factor(j) * u[j]));

    /// <summary>The largest violation of the first-order conditions, as a share of lambda.</summary>
    public double Violation =>
        Math.Max(
            options.Intercept ? Math.Abs(slopes.Sum()) : 0,
            options.Groups.IsEmpty ? Columns.Max(SingleViolation) : Groups.Max(GroupViolation)
        ) / model.Lambda;

    private IEnumerable<int> Columns => Enumerable.Range(0, table.X.ColumnCount);

    private IEnumerable<int[]> Groups =>
        options.Groups.IsEmpty ? [] : Columns.GroupBy(j => options.Groups.Span[j]).Select(group => group.ToArray());

    private double Ratio => options.Groups.IsEmpty ? 0 : options.GroupRatio;

    private double Concavity => options.Concavity ?? (options.Shape == PenaltyShape.Mcp ? 3 : 3.7);

    public static double BoundOf(ReadOnlyMemory<double> bounds, int j, double none) =>
        bounds.IsEmpty ? none : bounds.Span[bounds.Length == 1 ? 0 : j];

    /// <summary>
    /// The least eigenvalue of the Hessian on the support and the intercept, by differences of the slopes.
    /// </summary>
    public double LeastCurvature()
    {
        const double Step = 1e-6;
        int[] support = [.. Columns.Where(j => u[j] != 0 && CanRise(j) && CanFall(j))];
        Matrix<double> columns = Matrix<double>.Build.DenseOfColumnVectors([
            .. support.Select(j => table.X.Column(j) / units[j]),
            weights * 0 + (options.Intercept ? 1 : 0),
        ]);
        double Bend(int i) =>
            (Formulas.Slope(model.Loss, z[i] + Step, table.Y[i]) - Formulas.Slope(model.Loss, z[i] - Step, table.Y[i]))
            / (2 * Step);
        Matrix<double> hessian = columns.TransposeThisAndMultiply(
            columns.MapIndexed((i, _, entry) => weights[i] * Bend(i) * entry)
        );
        foreach ((int k, int j) in support.Index())
            hessian[k, k] +=
                Ridge(j) + (Rise(j, Math.Abs(u[j]) * (1 + Step)) - Rise(j, Math.Abs(u[j]))) / (Step * Math.Abs(u[j]));

        return hessian.Evd(Symmetricity.Symmetric).EigenValues.Min(value => value.Real);
    }

    private static double Norm(int[] group, Func<int, double> entry) =>
        Math.Sqrt(group.Sum(j => Math.Pow(entry(j), 2)));

    private double Factor(int j) => options.PenaltyFactors.IsEmpty ? 1 : options.PenaltyFactors.Span[j];

    private double Level(int j) => model.Lambda * options.L1Ratio * Factor(j);

    private double Ridge(int j) => model.Lambda * (1 - options.L1Ratio) * Factor(j);

    private double GroupLevel(int[] group) => Ratio * model.Lambda * options.L1Ratio * Math.Sqrt(group.Length);

    private bool CanRise(int j) => model.Coefficients[j] < BoundOf(options.UpperBounds, j, double.PositiveInfinity);

    private bool CanFall(int j) => model.Coefficients[j] > BoundOf(options.LowerBounds, j, double.NegativeInfinity);

    private double Shaped(int j)
    {
        (double t, double size) = (Level(j), Math.Abs(u[j]));
        double capped = Math.Min(size, Concavity * t);
        double bent = Math.Max(capped - t, 0);
        return options.Shape switch
        {
            PenaltyShape.Mcp => t * capped - capped * capped / (2 * Concavity),
            PenaltyShape.Scad => t * capped - bent * bent / (2 * (Concavity - 1)),
            _ => t * size,
        };
    }

    private double Rise(int j, double size) =>
        options.Shape switch
        {
            PenaltyShape.Mcp => Math.Max(0, Level(j) - size / Concavity),
            PenaltyShape.Scad => Math.Clamp((Concavity * Level(j) - size) / (Concavity - 1), 0, Level(j)),
            _ => Level(j),
        };

    private double SingleViolation(int j)
    {
        double rise = Rise(j, Math.Abs(u[j]));
        double upwards = CanRise(j) ? gradient[j] + (u[j] >= 0 ? rise : -rise) : 0;
        double downwards = CanFall(j) ? -gradient[j] + (u[j] <= 0 ? rise : -rise) : 0;
        return Math.Max(0, -Math.Min(upwards, downwards));
    }

    private double GroupViolation(int[] group)
    {
        double norm = Norm(group, j => Factor(j) * u[j]);
        double Pull(int j) => norm == 0 ? 0 : GroupLevel(group) * Factor(j) * Factor(j) * u[j] / norm;
        double Left(int j) => Formulas.Violation(u[j], gradient[j] + Pull(j), (1 - Ratio) * Level(j));
        if (norm > 0)
            return group.Max(Left);

        double ofFree = group.Max(j => Factor(j) == 0 ? Left(j) : 0);
        return Math.Max(ofFree, Norm(group, j => Factor(j) == 0 ? 0 : Left(j) / Factor(j)) - GroupLevel(group));
    }
}
