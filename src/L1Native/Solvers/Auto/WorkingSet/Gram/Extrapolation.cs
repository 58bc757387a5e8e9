using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// The method of parallel tangents: after each sweep, a line search along the move of the last two. It does for sweeps
/// much what conjugate gradients do for gradient steps. The move's product is the change in the gradient, and so is
/// free.
/// </summary>
internal sealed class Extrapolation(GramMatrix gram)
{
    /// <summary>A step multiplies the rounding of the gradient's change, so it is no longer than this.</summary>
    private const double LongestStep = 1e3;

    /// <summary>Where the last two sweeps began.</summary>
    private Point older = new();
    private Point newer = new();
    private int marks;

    public void Begin() => marks = 0;

    /// <summary>Call it before each sweep.</summary>
    public void Mark(Subproblem model)
    {
        (older, newer) = (newer, older);
        Vectors.Resize(ref newer.X, model.Count);
        Vectors.Resize(ref newer.Gradient, model.Count);
        model.X.CopyTo(newer.X);
        model.Gradient.CopyTo(newer.Gradient);
        marks++;
    }

    public void Step(Subproblem model)
    {
        if (marks < 2)
            return;

        using var direction = new Scratch(model.Count);
        using var product = new Scratch(model.Count);
        Vectors.Subtract(model.X, older.X, direction.Span);
        Vectors.Subtract(model.Gradient, older.Gradient, product.Span);
        Search(model, direction.Span, product.Span);
    }

    /// <summary>Along a path, the move from the last lambda to this one predicts the next.</summary>
    public void Follow(Subproblem model, PathHistory history)
    {
        using var direction = new Scratch(model.Count);
        using var product = new Scratch(model.Count);
        using var wanted = new Scratch(model.Count);
        if (!history.TryWriteLastMove(wanted.Span))
            return;

        direction.Span.Clear();
        product.Span.Clear();
        Change(direction.Span, product.Span, wanted.Span);
        Search(model, direction.Span, product.Span);
    }

    private void Search(Subproblem model, Span<double> direction, Span<double> product)
    {
        HoldKinks(model, direction, product);
        double step = BestStep(model, direction, product);
        for (
            int trial = 0;
            trial < Subspace.MaxTrials && step != 0 && !TryStep(model, step, direction, product);
            trial++
        )
            step /= Subspace.Shortening;
    }

    private static double BestStep(Subproblem model, ReadOnlySpan<double> direction, ReadOnlySpan<double> product)
    {
        using var vector = new Scratch(model.Count);
        model.Penalty.Piece.Subgradients(model.X, model.Gradient, vector.Span);
        double slope = Vectors.Dot(vector.Span, direction);

        product.CopyTo(vector.Span);
        model.Penalty.Piece.AddHessianVector(model.X, direction, vector.Span);
        double step = -slope / Math.Max(Vectors.Dot(vector.Span, direction), double.Epsilon);
        return Math.Clamp(step, -LongestStep, LongestStep);
    }

    private void HoldKinks(Subproblem model, Span<double> direction, Span<double> product)
    {
        using var free = new Scratch(model.Count);
        model.Penalty.Piece.BreakpointDistances(model.X, free.Span);
        Formula.Map(default(ZeroOnKinks), direction, free.Span, free.Span);
        Change(direction, product, free.Span);
    }

    private bool TryStep(Subproblem model, double step, ReadOnlySpan<double> direction, ReadOnlySpan<double> product)
    {
        using var move = new Scratch(model.Count);
        using var change = new Scratch(model.Count);
        using var stopped = new Scratch(model.Count);
        Vectors.Scale(step, direction, move.Span);
        Vectors.Scale(step, product, change.Span);
        move.Span.CopyTo(stopped.Span);
        model.Penalty.Piece.StopAtKinks(model.X, stopped.Span);
        Change(move.Span, change.Span, stopped.Span);
        return model.TryMove(move.Span, change.Span);
    }

    /// <summary>Replaces a move by one that differs in a few entries, and mends its product.</summary>
    [MethodImpl(Simd.Hot)]
    private void Change(Span<double> move, Span<double> product, ReadOnlySpan<double> wanted)
    {
        using var differing = Scratch.ForIndices(move.Length);
        Vectors.Subtract(wanted, move, move);
        foreach (int k in differing.Indices[..Vectors.ListNonzeros(move, differing.Indices)])
            gram.Follow(k, move[k], product);

        gram.Settle(product);
        wanted.CopyTo(move);
    }

    private sealed class Point
    {
        public ArraySegment<double> X = Array.Empty<double>();
        public ArraySegment<double> Gradient = Array.Empty<double>();
    }
}
