using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// Newton steps on the support of a Gram-form model. Under a penalty that is linear there, one step minimises it,
/// unless entries meet their kinks on the way. Those leave the support, and the next step is on the rest. A curved
/// penalty takes a new factor, and uses it for as long as each step halves the residual.
/// </summary>
internal sealed class SupportNewton(GramMatrix gram, WorkCounter work)
{
    private const int MaxHalvings = 10;

    /// <summary>A step to a kink goes this much further, so that rounding cannot leave it short.</summary>
    private const double RoundedUp = 1 + 1e-15;

    public SupportFactor Factor { get; } = new(gram, work);

    /// <summary>What a step would cost now, in multiply-adds at a sweep's speed.</summary>
    public double Cost(Subproblem model, ReadOnlySpan<bool> isHeld)
    {
        (int size, double ofFactor) = Factor.CostFor(model, isHeld);
        return ofFactor + size * (size + gram.SweepCost / model.Count);
    }

    /// <summary>Steps towards the minimum on the support, less any held part. Returns whether it got there.</summary>
    public bool Minimise(Subproblem model, ReadOnlySpan<bool> isHeld, Accuracy goal) =>
        model.Penalty.Piece.IsCurved ? MinimiseCurved(model, isHeld, goal) : MinimiseLinear(model, isHeld);

    /// <summary>
    /// A share t of Newton's step leaves 1 - t of the support's gradient, so only the steps' sum takes a product.
    /// </summary>
    private bool MinimiseLinear(Subproblem model, ReadOnlySpan<bool> isHeld)
    {
        using var origin = new Scratch(model.Count);
        using var slopes = new Scratch(model.Count);
        using var move = new Scratch(model.Count);
        model.X.CopyTo(origin.Span);
        model.Penalty.Piece.Subgradients(model.X, model.Gradient, slopes.Span);

        double step = 0;
        for (int size = int.MaxValue; step < 1 && Factor.TryFollow(model, isHeld) && Factor.Size < size; )
        {
            size = Factor.Size;
            FindDirection(slopes.Span, move.Span);
            step = Math.Min(1, RoundedUp * FirstKink(model, move.Span));
            Vectors.Scale(step, move.Span, move.Span);
            model.Penalty.Piece.StopAtKinks(model.X, move.Span);
            model.Advance(move.Span);
            Vectors.Scale(1 - step, slopes.Span, slopes.Span);
        }

        Vectors.Subtract(model.X, origin.Span, move.Span);
        origin.Span.CopyTo(model.X);
        return (Vectors.MaxAbs(move.Span) == 0 || TryMove(model, move.Span)) && step == 1;
    }

    private bool MinimiseCurved(Subproblem model, ReadOnlySpan<bool> isHeld, Accuracy goal)
    {
        Factor.Forget();
        using var direction = new Scratch(model.Count);
        double before = double.PositiveInfinity;
        while (Factor.TryFollow(model, isHeld))
        {
            model.Penalty.Piece.Subgradients(model.X, model.Gradient, direction.Span);
            double residual = FindDirection(direction.Span, direction.Span);
            if (residual <= goal.Residual / 2)
                return true;
            if (residual > before / 2)
                return false;

            int support = model.Penalty.CountSupport(model.X);
            double step = Backtrack(model, direction.Span);
            bool entriesLeft = model.Penalty.CountSupport(model.X) < support;
            if (step < 1 && !entriesLeft)
                return false;
            before = entriesLeft ? double.PositiveInfinity : residual;
        }
        return false;
    }

    /// <summary>Writes Newton's direction, and returns the norm of the gradient on the support.</summary>
    private double FindDirection(ReadOnlySpan<double> slopes, Span<double> direction)
    {
        using var onSupport = new Scratch(Factor.Size);
        Vectors.Gather(Factor.Order, slopes, onSupport.Span);
        double residual = Vectors.Norm(onSupport.Span);

        Vectors.Scale(-1, onSupport.Span, onSupport.Span);
        Factor.Solve(onSupport.Span);
        Vectors.Scatter(Factor.Order, onSupport.Span, direction);
        return residual;
    }

    /// <summary>Stops each entry at its own kink, and halves the step until it gains. Returns the step, or 0.</summary>
    private double Backtrack(Subproblem model, ReadOnlySpan<double> direction)
    {
        using var move = new Scratch(model.Count);
        double step = 1;
        for (int halvings = 0; halvings < MaxHalvings; halvings++, step /= 2)
        {
            Vectors.Scale(step, direction, move.Span);
            model.Penalty.Piece.StopAtKinks(model.X, move.Span);
            if (TryMove(model, move.Span))
                return step;
        }
        return 0;
    }

    [MethodImpl(Simd.Hot)]
    private double FirstKink(Subproblem model, ReadOnlySpan<double> direction)
    {
        PenaltyTerms penalty = model.Penalty.Terms;
        ReadOnlySpan<double> x = model.X;
        double first = 1;
        foreach (int k in Factor.Order)
            first = double.MinNative(first, penalty.StepToKink(k, x[k], direction[k]));
        return first;
    }

    /// <summary>Makes a move on the support if that lowers the model.</summary>
    private bool TryMove(Subproblem model, ReadOnlySpan<double> move)
    {
        using var memory = Scratch.ForIndices(model.Count);
        ReadOnlySpan<int> moving = memory.Indices[..Vectors.ListNonzeros(move, memory.Indices)];
        using var values = new Scratch(moving.Length);
        using var product = new Scratch(model.Count);
        Vectors.Gather(moving, move, values.Span);
        gram.Multiply(moving, values.Span, product.Span);
        return model.TryMove(move, product.Span);
    }
}
