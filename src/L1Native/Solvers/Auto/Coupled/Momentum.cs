using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// Speeds up cycles through the blocks, much as conjugate gradients would. After each cycle it takes a Newton step on
/// the true Hessian, in the span of the last few moves. Coordinates that stand on a kink take no part.
/// </summary>
internal sealed class Momentum
{
    /// <summary>More directions save few cycles, and each costs some passes over the rows.</summary>
    private const int Capacity = 4;

    /// <summary>Stretching the diagonal by this share keeps nearly dependent directions from huge multiples.</summary>
    private const double Stretch = 1e-4;

    private const double TraceShift = 1e-300;

    private readonly CholeskyFactor factor = new();
    private readonly RowLosses losses;
    private readonly Stride[] directions;
    private readonly Stride step;

    /// <summary>The directions' images as columns, so that one pass serves them all.</summary>
    private readonly DenseOperator images;

    /// <summary>
    /// The losses' Hessian on the directions. A row is measured again only when its direction changes.
    /// </summary>
    private readonly double[] curvatures = new double[Capacity * Capacity];
    private readonly bool[] isMeasured = new bool[Capacity];
    private int opened;

    public Momentum(Block[] blocks, RowLosses losses)
    {
        this.losses = losses;
        directions = [.. Enumerable.Range(0, Capacity).Select(_ => new Stride(blocks, losses.Count))];
        step = new Stride(blocks, losses.Count);
        ReadOnlyMemory<double>[] columns = [.. directions.Select(direction => direction.Image)];
        images = DenseOperator.FromBlocks(columns, losses.Count, Capacity, StorageOrder.ColumnMajor);
    }

    private int Count => Math.Min(opened, Capacity);

    private int Newest => (opened - 1) % Capacity;

    public void Forget() => opened = 0;

    /// <summary>The place for a new direction, which is that of the oldest once all are taken.</summary>
    public Stride Open()
    {
        opened++;
        isMeasured[Newest] = false;
        return directions[Newest];
    }

    /// <summary>Measures the newest direction, and adds what a move along it does to the rows' slopes.</summary>
    public void Close(RowPoint at, Span<double> slopes)
    {
        using var pull = new Scratch(losses.Count);
        Measure(Newest, at, pull.Span);
        Vectors.AddScaled(1, pull.Span, slopes);
    }

    /// <summary>
    /// A step that lowers the model from the whole's point, or null. There, the gradient is the given one plus the pull
    /// of the row slopes. If the newest direction is the move that led there, it takes the step in.
    /// </summary>
    public Stride? Step(
        Subproblem whole,
        RowPoint at,
        ReadOnlySpan<double> gradient,
        double[] slopes,
        bool extendsNewest
    )
    {
        HoldKinks(whole);
        for (int k = 0; k < Count; k++)
        {
            if (!isMeasured[k])
                Measure(k, at);
        }

        Span<double> multiples = stackalloc double[Capacity];
        if (Count == 0 || !TrySolve(whole, gradient, slopes, multiples))
            return null;

        Combine(multiples, whole.Count);

        bool isWhole = !StopAtKinks(whole);
        if (!Gains(whole, gradient, slopes, isWhole ? CurvatureOf(multiples) : MeasureStep(at)))
            return null;

        if (extendsNewest)
            ExtendNewest(multiples, isWhole);
        return step;
    }

    private void HoldKinks(Subproblem whole)
    {
        using var distances = new Scratch(whole.Count);
        using var free = new Scratch(whole.Count);
        whole.Penalty.Piece.BreakpointDistances(whole.X, distances.Span);
        for (int k = 0; k < Count; k++)
        {
            Formula.Map(default(ZeroOnKinks), directions[k].Move, distances.Span, free.Span);
            isMeasured[k] &= !directions[k].ChangeTo(free.Span);
        }
    }

    private void Measure(int k, RowPoint at)
    {
        using var pull = new Scratch(losses.Count);
        Measure(k, at, pull.Span);
    }

    private void Measure(int k, RowPoint at, Span<double> pull)
    {
        losses.MultiplyByHessian(at, directions[k].Image, pull);
        Span<double> products = stackalloc double[Capacity];
        MultiplyImages(pull, products);
        for (int other = 0; other < Count; other++)
            SetCurvature(k, other, products[other]);
        isMeasured[k] = true;
    }

    private double MeasureStep(RowPoint at)
    {
        using var pull = new Scratch(losses.Count);
        losses.MultiplyByHessian(at, step.Image, pull.Span);
        return losses.Rows.Dot(step.Image, pull.Span);
    }

    private bool TrySolve(Subproblem whole, ReadOnlySpan<double> gradient, double[] slopes, Span<double> multiples)
    {
        Span<double> hessian = stackalloc double[Count * Count];
        Span<double> added = stackalloc double[Count];
        using var subgradient = new Scratch(whole.Count);
        using var bend = new Scratch(whole.Count);
        whole.Penalty.Piece.Subgradients(whole.X, gradient, subgradient.Span);
        MultiplyImages(slopes, multiples);
        for (int k = 0; k < Count; k++)
        {
            multiples[k] = -Vectors.Dot(subgradient.Span, directions[k].Move) - multiples[k];
            bend.Span.Clear();
            whole.Penalty.AddHessianVector(whole.X, directions[k].Move, bend.Span);
            for (int other = 0; other < Count; other++)
                hessian[k * Count + other] = CurvaturesOf(k)[other] + Vectors.Dot(bend.Span, directions[other].Move);
            added[k] = Stretch * hessian[k * Count + k] + TraceShift;
        }

        factor.Clear();
        if (!factor.Extend(hessian, Count, Identity.Order(Count), added))
            return false;

        factor.Solve(multiples[..Count]);
        return double.IsFinite(Vectors.Sum(multiples));
    }

    private void MultiplyImages(ReadOnlySpan<double> slopes, Span<double> products)
    {
        images.ApplyAdjoint(slopes, products);
        products[Count..].Clear();
        losses.Rows.Total(products);
    }

    private void Combine(ReadOnlySpan<double> multiples, int columns)
    {
        step.Resize(columns);
        step.Move.Clear();
        for (int k = 0; k < Count; k++)
            Vectors.AddScaled(multiples[k], directions[k].Move, step.Move);
        images.Apply(multiples, step.Image);
    }

    /// <summary>Cuts the step short in each entry that would pass a kink, and returns whether any would.</summary>
    private bool StopAtKinks(Subproblem whole)
    {
        using var stopped = new Scratch(whole.Count);
        step.Move.CopyTo(stopped.Span);
        whole.Penalty.Piece.StopAtKinks(whole.X, stopped.Span);
        return step.ChangeTo(stopped.Span);
    }

    private bool Gains(Subproblem whole, ReadOnlySpan<double> gradient, double[] slopes, double lossCurvature)
    {
        double slope = Vectors.Dot(gradient, step.Move) + losses.Rows.Dot(slopes, step.Image);
        double curvature = lossCurvature + whole.Penalty.Smooth.Curvature(step.Move);
        return slope + curvature / 2 + whole.Penalty.Change(whole.X, step.Move, 1) < 0;
    }

    /// <summary>A step that lies in the span needs no measuring.</summary>
    private void ExtendNewest(Span<double> multiples, bool isInSpan)
    {
        directions[Newest].Add(1, step);
        isMeasured[Newest] = isInSpan;
        multiples[Newest] += 1;

        double own = CurvatureOf(multiples);
        for (int other = 0; other < Count; other++)
        {
            if (other != Newest)
                SetCurvature(Newest, other, Vectors.Dot(CurvaturesOf(other), multiples));
        }

        SetCurvature(Newest, Newest, own);
    }

    private double CurvatureOf(ReadOnlySpan<double> multiples)
    {
        double sum = 0;
        for (int k = 0; k < Count; k++)
            sum += multiples[k] * Vectors.Dot(CurvaturesOf(k), multiples);
        return sum;
    }

    private ReadOnlySpan<double> CurvaturesOf(int k) => curvatures.AsSpan(k * Capacity, Count);

    private void SetCurvature(int k, int other, double curvature)
    {
        curvatures[k * Capacity + other] = curvature;
        curvatures[other * Capacity + k] = curvature;
    }

    private readonly struct ZeroOnKinks : IFormula
    {
        [MethodImpl(Simd.Inline)]
        public V Of<V>(V move, V distance)
            where V : struct, ISimd<V> => V.IfZero(distance, default, move);
    }
}
