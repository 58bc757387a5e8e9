namespace L1Native;

/// <summary>
/// Huber and White's variance of an unpenalised fit's coefficients: the sum of the squares of what each independent
/// unit moves them by. Small samples get two corrections. A unit's move is enlarged by its leverage (HC3), and the
/// degrees of freedom of Student's t come from the number of units that in effect decide the coefficient.
/// </summary>
internal sealed class Sandwich
{
    /// <summary>
    /// Columns and curvatures are of order 1, so a parameter whose pivot is under this depends on those before it.
    /// </summary>
    private const double LeastPivot = 1e-4;

    /// <summary>Lets the factor of a dependent parameter exist, so that its pivot can be read.</summary>
    private const double Shift = 1e-13;

    /// <summary>A coefficient that so few units decide has no variance to speak of.</summary>
    private const double LeastEffectiveUnits = 4;

    /// <summary>A unit that alone decides some parameter has no residual, and must not divide by 0.</summary>
    private const double MostLeverage = 0.99;

    /// <summary>An estimate whose Newton step passes this share of its error has not converged.</summary>
    private const double LongestStep = 0.01;

    private readonly Fitter fitter;
    private readonly int[] units;
    private readonly int unitCount;
    private readonly RowPoint point;
    private readonly CholeskyFactor factor = new();

    /// <summary>The parameters in the factor.</summary>
    private readonly int[] independent;

    /// <summary>Directions that change no loss, one for each other parameter.</summary>
    private readonly double[][] nullDirections;

    /// <summary>For each unit, 1 / (1 - leverage).</summary>
    private readonly double[] inflations;

    /// <summary>Takes a fitter at its minimum, and the number of each row's unit.</summary>
    public Sandwich(Fitter fitter, int[] units)
    {
        this.fitter = fitter;
        this.units = units;
        unitCount = units.Max() + 1;
        point = Losses.NewPoint();
        fitter.Predictions.CopyTo(point.Z);
        Losses.Differentiate(point);

        double[] hessian = FormHessian();
        independent = [.. factor.KeepIndependent(hessian, Parameters, LeastPivot, Shift)];
        nullDirections =
        [
            .. Enumerable.Range(0, Parameters).Except(independent).Select(k => NullDirection(hessian, k)),
        ];
        inflations = Array.ConvertAll(MeasureLeverages(), leverage => 1 / (1 - leverage));
    }

    private RowLosses Losses => fitter.Response.Rows;

    private Design Design => fitter.Design;

    private int Parameters => Design.Operator.Columns;

    /// <summary>Null if the rows cannot tell this coefficient.</summary>
    public CoefficientInterval? IntervalOf(int column, int output, int givenColumn)
    {
        if (ContrastOf(column, output) is not (double[] contrast, double scale))
            return null;
        if (nullDirections.Any(direction => Math.Abs(Vectors.Dot(direction, contrast)) > LeastPivot))
            return null;

        (double[] moves, double[] shares) = ShareAmongUnits(Solve(contrast));
        double effectiveUnits = Math.Pow(Vectors.Sum(shares), 2) / Vectors.SquaredNorm(shares);
        double newtonStep = Math.Abs(Vectors.Sum(moves));
        Vectors.Multiply(inflations, moves, moves);
        double error = Vectors.Norm(moves);
        bool hasConverged = newtonStep <= LongestStep * error;
        if (!(effectiveUnits >= LeastEffectiveUnits && hasConverged))
            return null;

        double estimate = scale * Vectors.Dot(contrast, fitter.Point);
        double reach = StudentQuantile(effectiveUnits - 1) * scale * error;
        return new CoefficientInterval
        {
            Column = givenColumn,
            ClassPlace = output,
            Estimate = estimate,
            StandardError = scale * error,
            Low = estimate - reach,
            High = estimate + reach,
        };
    }

    /// <summary>The 97.5% point, by Fisher's expansion. From 3 degrees of freedom on, it is within 0.2%.</summary>
    private static double StudentQuantile(double degrees)
    {
        ReadOnlySpan<double> coefficients = [1.959963985, 2.372271231, 2.822498617, 2.555849680, 1.589534054];
        double sum = 0;
        for (int power = 0; power < coefficients.Length; power++)
            sum += coefficients[power] / Math.Pow(degrees, power);
        return sum;
    }

    /// <summary>
    /// The mixture of parameters that is a column's coefficient, less the classes' mean if there are several, and the
    /// scale that takes it to the data's units. Null if the column is constant.
    /// </summary>
    private (double[] Contrast, double Scale)? ContrastOf(int column, int output)
    {
        int k = Array.FindIndex(Design.View.Terms[..Design.Features].ToArray(), term => term.Source == column);
        if (k < 0)
            return null;

        int outputs = fitter.Job.Outputs;
        double[] contrast = new double[Parameters];
        for (int other = 0; other < outputs && outputs > 1; other++)
            contrast[other * Design.View.Columns + k] = -1.0 / outputs;
        contrast[output * Design.View.Columns + k] += 1;
        return (contrast, Design.View.Terms[k].Scale * fitter.Response.Unit);
    }

    private double[] FormHessian()
    {
        double[] hessian = new double[Parameters * Parameters];
        using var image = new Scratch(Losses.Count);
        for (int k = 0; k < Parameters; k++)
        {
            Design.Operator.Apply(Vectors.Expand([k], [1], Parameters), image.Span);
            Losses.MultiplyByHessian(point, image.Span, image.Span);
            Design.Operator.ApplyAdjoint(image.Span, hessian.AsSpan(k * Parameters, Parameters));
        }
        return hessian;
    }

    /// <summary>Solves the Hessian's equations in the independent parameters, and leaves the others at 0.</summary>
    private double[] Solve(ReadOnlySpan<double> right)
    {
        double[] solution = new double[independent.Length];
        Vectors.Gather(independent, right, solution);
        factor.Solve(solution);
        return Vectors.Expand(independent, solution, Parameters);
    }

    private double[] NullDirection(double[] hessian, int dependent)
    {
        double[] direction = Solve(hessian.AsSpan(dependent * Parameters, Parameters));
        direction[dependent] = -1;
        return direction;
    }

    /// <summary>
    /// Adds up each unit's share of the curvature along a basis that is orthonormal under the Hessian. A row of many
    /// classes has all but one of them to spread its leverage over.
    /// </summary>
    private double[] MeasureLeverages()
    {
        double[] sums = new double[unitCount];
        for (int k = 0; k < independent.Length; k++)
        {
            double[] direction = Vectors.Expand([k], [1], independent.Length);
            factor.SolveUpper(direction);
            Vectors.AddScaled(1, ShareAmongUnits(Vectors.Expand(independent, direction, Parameters)).Curvatures, sums);
        }
        return Array.ConvertAll(sums, sum => Math.Min(MostLeverage, sum / Math.Max(1, fitter.Job.Outputs - 1)));
    }

    /// <summary>Each unit's part in the loss's slope along a direction, and in its curvature.</summary>
    private (double[] Slopes, double[] Curvatures) ShareAmongUnits(double[] direction)
    {
        using var image = new Scratch(Losses.Count);
        using var slopes = new Scratch(Losses.Count);
        using var curvatures = new Scratch(Losses.Count);
        Design.Operator.Apply(direction, image.Span);
        Losses.ShareAmongRows(point, image.Span, slopes.Span, curvatures.Span);
        return (TotalByUnit(slopes.Span), TotalByUnit(curvatures.Span));
    }

    private double[] TotalByUnit(ReadOnlySpan<double> ofEachClass)
    {
        double[] totals = new double[unitCount];
        for (int first = 0; first < ofEachClass.Length; first += units.Length)
        {
            for (int row = 0; row < units.Length; row++)
                totals[units[row]] += ofEachClass[first + row];
        }
        return totals;
    }
}
