using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// Subspace acceleration. Sweeps crawl along a few directions of low curvature, which their last moves soon span, so a
/// Newton step in that span does for them what conjugate gradients do for plain gradient steps. The moves' images are
/// kept, so that it reads almost no column. Coordinates that stand on a kink take no part.
/// </summary>
internal sealed class Subspace(Descent descent, RowSpace rows, Func<Direction> newDirection)
{
    /// <summary>More directions save hardly any sweeps, and each costs a few passes over the rows.</summary>
    private const int Capacity = 4;

    /// <summary>
    /// The stretch of the diagonal, above the images' rounding, that lets nearly parallel directions factor.
    /// </summary>
    private const double Jitter = 1e-5;

    /// <summary>A step that fails because of the kinks on its way is cut by this factor, a few times.</summary>
    public const double Shortening = 3;
    public const int MaxTrials = 3;

    /// <summary>Inner products take the images a piece at a time, so that all of them stay in the cache.</summary>
    private const int PieceLength = 2048;

    private readonly Direction[] directions = new Direction[Capacity];
    private readonly CholeskyFactor factor = new();
    private Direction? spare;
    private int opened;

    private int Count => Math.Min(opened, Capacity);

    private Subproblem Model => descent.Model;

    public void Clear() => opened = 0;

    /// <summary>A direction for the caller to fill. It takes the place of the oldest once all are taken.</summary>
    public Direction Open() => Fit(directions[opened++ % Capacity] ??= newDirection());

    /// <summary>A direction outside the span, which is the caller's until the next step.</summary>
    public Direction Spare() => Fit(spare ??= newDirection());

    /// <summary>
    /// Moves to the model's minimum over the span, as far as kinks allow. If the newest direction is the move that led
    /// here, it takes the step in, and so carries the earlier ones on.
    /// </summary>
    public void Step(bool extendsNewest)
    {
        HoldKinks();
        using var gradient = new Scratch(Model.Count);
        descent.WriteBaseGradient(gradient.Span);
        Span<double> shares = stackalloc double[Count];
        if (Count == 0 || !TryFindShares(gradient.Span, shares))
            return;

        Direction step = Combine(shares);
        for (int trial = 1; !Lowers(step, gradient.Span); trial++)
        {
            if (trial == MaxTrials)
                return;

            Vectors.Scale(1 / Shortening, shares, shares);
            step = Combine(shares);
        }

        Model.Advance(step.Move);
        descent.Travel.AddImages(1, step);
        if (!extendsNewest)
            return;

        Direction newest = directions[(opened - 1) % Capacity];
        Vectors.AddScaled(1, step.Move, newest.Move);
        newest.AddImages(1, step);
    }

    private Direction Fit(Direction direction)
    {
        direction.Reset(Model.Count, descent.Unit);
        return direction;
    }

    private void HoldKinks()
    {
        using var distances = new Scratch(Model.Count);
        using var free = new Scratch(Model.Count);
        Model.Penalty.Piece.BreakpointDistances(Model.X, distances.Span);
        foreach (Direction direction in directions.AsSpan(0, Count))
        {
            Formula.Map(default(ZeroOnKinks), direction.Move, distances.Span, free.Span);
            Change(direction, free.Span);
        }
    }

    /// <summary>Gives a direction a move that may differ in a few entries, and that move's images.</summary>
    private void Change(Direction direction, ReadOnlySpan<double> wanted)
    {
        using var change = new Scratch(wanted.Length);
        Vectors.Subtract(wanted, direction.Move, change.Span);
        if (Vectors.MaxAbs(change.Span) == 0)
            return;

        descent.AddToImage(change.Span, direction);
        descent.SetSlopes(direction);
        wanted.CopyTo(direction.Move);
    }

    /// <summary>Solves Newton's equations in the span, where the model is quadratic up to the first kink.</summary>
    private bool TryFindShares(ReadOnlySpan<double> gradient, Span<double> shares)
    {
        Span<double> hessian = stackalloc double[Count * Count];
        Span<double> jitter = stackalloc double[Count];
        MultiplyImages(hessian, shares);

        using var subgradient = new Scratch(gradient.Length);
        Model.Penalty.Piece.Subgradients(Model.X, gradient, subgradient.Span);
        for (int i = 0; i < Count; i++)
        {
            shares[i] = -(shares[i] + Vectors.Dot(subgradient.Span, directions[i].Move));
            AddPenaltyCurvature(i, hessian.Slice(i * Count, Count));
            jitter[i] = Jitter * hessian[i * Count + i] + double.Epsilon;
        }

        factor.Clear();
        if (!factor.Extend(hessian, Count, Identity.Order(Count), jitter))
            return false;

        factor.Solve(shares);
        return double.IsFinite(Vectors.Sum(shares));
    }

    /// <summary>
    /// The images' inner products with each other's slopes, in the upper triangle, and with the travel's.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private void MultiplyImages(Span<double> hessian, Span<double> products)
    {
        Direction travel = descent.Travel;
        hessian.Clear();
        products.Clear();
        for (int from = 0; from < travel.Image.Length; from += PieceLength)
        {
            int length = Math.Min(PieceLength, travel.Image.Length - from);
            for (int i = 0; i < Count; i++)
            {
                products[i] += Curvature(directions[i], travel, from, length);
                for (int j = i; j < Count; j++)
                    hessian[i * Count + j] += Curvature(directions[i], directions[j], from, length);
            }
        }

        rows.Total(hessian);
        rows.Total(products);
    }

    /// <summary>Adds the penalty's curvature between one direction and each from it on.</summary>
    private void AddPenaltyCurvature(int first, Span<double> row)
    {
        if (!Model.Penalty.Smooth.IsPresent && !Model.Penalty.Piece.IsCurved)
            return;

        using var product = new Scratch(Model.Count);
        product.Span.Clear();
        Model.Penalty.AddHessianVector(Model.X, directions[first].Move, product.Span);
        for (int j = first; j < row.Length; j++)
            row[j] += Vectors.Dot(product.Span, directions[j].Move);
    }

    /// <summary>The sum of the directions' shares, with each coordinate stopped at its kink.</summary>
    private Direction Combine(ReadOnlySpan<double> shares)
    {
        Direction step = Spare();
        step.Clear();
        for (int i = 0; i < Count; i++)
        {
            Vectors.AddScaled(shares[i], directions[i].Move, step.Move);
            step.AddImages(shares[i], directions[i]);
        }

        using var stopped = new Scratch(Model.Count);
        step.Move.CopyTo(stopped.Span);
        Model.Penalty.Piece.StopAtKinks(Model.X, stopped.Span);
        Change(step, stopped.Span);
        return step;
    }

    private bool Lowers(Direction step, ReadOnlySpan<double> gradient)
    {
        int length = step.Image.Length;
        double ofRows = rows.Total(Curvature(step, descent.Travel, 0, length) + Curvature(step, step, 0, length) / 2);
        double ofPenalty = Model.Penalty.Smooth.Curvature(step.Move) / 2 + Model.Penalty.Change(Model.X, step.Move, 1);
        return Vectors.Dot(gradient, step.Move) + ofRows + ofPenalty < 0;
    }

    /// <summary>Some rows' terms of (B u)'(M B v).</summary>
    private static double Curvature(Direction u, Direction v, int from, int length) =>
        u.Unit * v.Unit * FloatVectors.Dot(u.Image.Slice(from, length), v.Slopes[from..]);
}
