namespace L1Native;

/// <summary>The sizes that a problem's steps and curvatures are judged against.</summary>
/// <param name="Length">A typical norm of the point.</param>
/// <param name="Curvature">A typical eigenvalue of the Hessian.</param>
internal readonly record struct Units(double Length, double Curvature)
{
    /// <summary>For a problem that has been scaled already, or whose tolerances are absolute.</summary>
    public static Units One => new(1, 1);
}

/// <summary>
/// The default tolerances of a problem that is solved as it stands and has no duality gap. They follow the problem's
/// own sizes at the current point, so the answer is the same in any units.
/// </summary>
internal sealed class NaturalTolerance(SolveState state, double weakestPenalty)
{
    /// <summary>The residual is this share of the weakest penalty, as it about is where a gap ends a solve.</summary>
    private const double PenaltyShare = 1e-6;

    /// <summary>Without a penalty, it is this share of the terms that cancel in the gradient.</summary>
    private const double UnpenalisedShare = 1e-10;

    /// <summary>It never falls under this share of them, which is a few hundred roundings.</summary>
    private const double RoundingShare = 1e-13;

    /// <summary>A certificate allows this share of the typical curvature to be negative.</summary>
    private const double CurvatureShare = 1e-4;

    /// <summary>A point that tends to 0 sets no length, so that stays above this share of the first.</summary>
    private const double LeastLengthShare = 1e-6;

    private readonly Objective objective = state.Objective;
    private double? firstLength;

    /// <summary>Measures the units at the current point, and returns the residual that suits them.</summary>
    public double Review()
    {
        double slope = Vectors.Norm(objective.Gradient);
        double curvature = MeasureCurvature();
        double size = Vectors.Norm(objective.X);
        firstLength ??= size > 0 ? size : OrOne(slope / curvature);

        double length = Math.Max(size, LeastLengthShare * firstLength.Value);
        double terms = OrOne(double.MaxNumber(slope, curvature * length));
        state.Units = size > 0 ? new(length, terms / length) : new(firstLength.Value, OrOne(curvature));
        state.DefaultCurvatureTolerance = CurvatureShare * state.Units.Curvature;

        return weakestPenalty == 0
            ? UnpenalisedShare * terms
            : Math.Max(PenaltyShare * Math.Min(weakestPenalty, terms), RoundingShare * terms);
    }

    private static double OrOne(double size) => double.IsNormal(size) ? size : 1;

    /// <summary>Along the point, whose rounding the gradient inherits, or at 0 along a random direction.</summary>
    private double MeasureCurvature()
    {
        using var direction = new Scratch(objective.Dimension);
        objective.X.CopyTo(direction.Span);
        if (Vectors.MaxAbs(direction.Span) == 0)
        {
            foreach (ref double entry in direction.Span)
                entry = state.Random.NextDouble() - 0.5;
        }

        return objective.HessianNormAlong(direction.Span) / Vectors.Norm(direction.Span);
    }
}
