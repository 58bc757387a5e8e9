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

    private enum StepResult
    {
        Whole,
        EntriesLeft,
        Short,
    }

    public SupportFactor Factor { get; } = new(gram, work);

    /// <summary>What a step would cost now, in multiply-adds at a sweep's speed.</summary>
    public double Cost(Subproblem model)
    {
        (int size, double ofFactor) = Factor.CostFor(model);
        return ofFactor + (double)size * (size + model.Count);
    }

    /// <summary>Steps towards the model's minimum on its support. Returns whether it got there.</summary>
    public bool Minimise(Subproblem model, Accuracy goal)
    {
        bool isCurved = model.Penalty.Piece.IsCurved;
        if (isCurved)
            Factor.Forget();

        double residual = double.PositiveInfinity;
        while (Factor.TryFollow(model))
        {
            using var direction = new Scratch(model.Count);
            double before = residual;
            residual = FindDirection(model, direction.Span);
            if (residual == 0 || (isCurved && residual <= goal.Residual / 2))
                return true;
            if (residual > before / 2)
                return false;

            StepResult result = Step(model, direction.Span);
            if (result == StepResult.Short || (result == StepResult.Whole && !isCurved))
                return result == StepResult.Whole;
            if (result == StepResult.EntriesLeft)
                residual = double.PositiveInfinity;
        }
        return false;
    }

    /// <summary>Writes Newton's direction, and returns the norm of the gradient on the support.</summary>
    private double FindDirection(Subproblem model, Span<double> direction)
    {
        using var onSupport = new Scratch(Factor.Size);
        model.Penalty.Piece.Subgradients(model.X, model.Gradient, direction);
        Vectors.Gather(Factor.Order, direction, onSupport.Span);
        double residual = Vectors.Norm(onSupport.Span);

        Vectors.Scale(-1, onSupport.Span, onSupport.Span);
        Factor.Solve(onSupport.Span);
        Vectors.Scatter(Factor.Order, onSupport.Span, direction);
        return residual;
    }

    /// <summary>
    /// A linear penalty's step ends at the first kink. A curved one's stops each entry at its own, and is halved until
    /// it gains.
    /// </summary>
    private StepResult Step(Subproblem model, ReadOnlySpan<double> direction)
    {
        using var move = new Scratch(model.Count);
        int support = model.Penalty.CountSupport(model.X);
        double step = model.Penalty.Piece.IsCurved ? 1 : Math.Min(1, RoundedUp * FirstKink(model, direction));
        for (int halvings = 0; halvings < MaxHalvings; halvings++, step /= 2)
        {
            Vectors.Scale(step, direction, move.Span);
            model.Penalty.Piece.StopAtKinks(model.X, move.Span);
            if (!TryMove(model, move.Span))
                continue;

            if (model.Penalty.CountSupport(model.X) < support)
                return StepResult.EntriesLeft;
            return step == 1 ? StepResult.Whole : StepResult.Short;
        }
        return StepResult.Short;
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
        using var onSupport = new Scratch(Factor.Size);
        using var product = new Scratch(model.Count);
        Vectors.Gather(Factor.Order, move, onSupport.Span);
        RowSums.Combine(gram.Entries, gram.Stride, Factor.Order, onSupport.Span, product.Span);
        Interruption.CountEntries((long)Factor.Size * model.Count);

        double ofLoss = Vectors.Dot(model.Gradient, move) + Vectors.Dot(product.Span, move) / 2;
        if (!(ofLoss + model.Penalty.Change(model.X, move, 1) < 0))
            return false;

        model.Advance(move);
        Vectors.AddScaled(1, product.Span, model.Gradient);
        return true;
    }
}
