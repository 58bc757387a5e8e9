namespace L1Native;

/// <summary>
/// The objective whose f is the sum of row losses at A x + offsets. It keeps those predictions, so a whole line
/// search costs one product.
/// </summary>
internal sealed class CompositeObjective(ILinearOperator a, RowLosses losses, WorkCounter work)
    : Objective(a.Columns, work)
{
    /// <summary>A unit column's norm is 1 only to rounding, so a bound on its products takes it to be this.</summary>
    public const double LargestUnitNorm = 1.001;

    /// <summary>How many roundings of its present size a prediction may gather before it is recomputed.</summary>
    private const double DriftLimit = 64;

    /// <summary>Room for this many columns beyond twice the first support spares the list's first regrowths.</summary>
    private const int SpareColumns = 64;

    /// <summary>
    /// A Hessian that is no Gram matrix takes two products for each column, so a larger one is not formed.
    /// </summary>
    private const int LargestOrderByProducts = 256;

    /// <summary>A sum of products gathers about this many roundings of its terms' size, at most.</summary>
    private const double Roundings = 32;

    private readonly Penalty supportPenalty = new(0);
    private double[] supportPoint = [];
    private ColumnSubset? support;
    private CachedProduct? cachedProduct;
    private double[] hessian = [];
    private double? lossValue;
    private DualityGap? gap;
    private bool? hasGap;

    /// <summary>The norm of the predictions, and the sum of their earlier norms since they were last exact.</summary>
    private double predictionSize;
    private double predictionDrift;

    /// <summary>The largest norm that X has had since the predictions were last exact.</summary>
    private double largestPoint;

    public ILinearOperator Operator => a;

    /// <summary>The working set's copies of columns, if the matrix needs any.</summary>
    public ColumnCache? Cache { get; } = ColumnCache.For(a, work);

    public RowLosses Losses => losses;

    public Loss Loss => losses.Loss;

    /// <summary>Whether a matrix lies beneath the operator, so that its columns can be read.</summary>
    public bool IsStored => a is StackedOperator || ColumnSubset.MatrixOf(a) is not null;

    /// <summary>Sums over the rows.</summary>
    public RowSpace Rows => losses.Rows;

    /// <summary>The rows in all.</summary>
    public double TotalRows { get; } = losses.Rows.Total(losses.Count);

    /// <summary>The predictions at X, and the losses' derivatives there.</summary>
    public RowPoint AtRows { get; } = losses.NewPoint();

    public double[] Z => AtRows.Z;

    public double[] Slopes => AtRows.Slopes;

    public double[] Curvatures => AtRows.Curvatures;

    /// <summary>A times Direction. An engine that has it already writes it here, and need not call Aim.</summary>
    public double[] Image { get; } = BufferPool.Zeros<double>(losses.Count);

    /// <summary>If set, gradient entries that cannot reach their threshold may be estimates.</summary>
    public GradientScreen? Screen { get; private set; }

    /// <summary>Whether no column's norm is above 1, under the shares of the row weights.</summary>
    public bool HasUnitColumns { get; init; }

    public override bool IsConvex => losses.Loss.IsConvex && Penalty.Piece.IsConvex;

    /// <summary>Whether the objective is convex, and the loss's conjugate is known.</summary>
    public bool HasGap =>
        hasGap ??= IsConvex && !double.IsNaN(losses.Conjugate(new DualSlopes(AtRows, Slopes), scale: 1));

    public override double? CurvatureBound => a.NormBound * a.NormBound * losses.Loss.CurvatureScale;

    private DualityGap Gap => gap ??= new DualityGap(this);

    /// <summary>Sets the penalty's smooth piece, and mends the gradient without a product.</summary>
    public void SetRidge(double scale, ReadOnlySpan<double> factors)
    {
        Penalty.Smooth.SubtractGradient(X, Gradient);
        Penalty.Smooth.Set(scale, factors);
        Penalty.Smooth.AddGradient(X, Gradient);
    }

    /// <summary>Starts screening the gradient, which needs <see cref="HasUnitColumns"/>.</summary>
    public GradientScreen StartScreening(RoundedColumns? rounded) => Screen = new GradientScreen(this, rounded);

    public void StopScreening()
    {
        Screen?.SharpenAll();
        Screen = null;
    }

    public override void ReviewPenalty() => Screen?.SharpenDoubtful();

    public override double? MeasureGap(double negligibleWeight = 0) =>
        IsConvex ? Gap.Measure(Slopes, negligibleWeight) : null;

    /// <summary>The gap of a convex objective, from other slopes than its own.</summary>
    public double? MeasureGap(double[] slopes) => Gap.Measure(slopes, negligibleWeight: 0);

    /// <summary>
    /// The gap that a few roundings of the objective and of each prediction can leave at the minimum.
    /// </summary>
    public double GapRounding()
    {
        using var slopeChanges = new Scratch(Z.Length);
        losses.MultiplyByHessian(AtRows, Z, slopeChanges.Span);
        double ofRows = Rows.Total(AbsoluteProduct(Slopes, Z) + AbsoluteProduct(slopeChanges.Span, Z));
        return Roundings * Roundoff * (Math.Abs(Value()) + ofRows);
    }

    /// <summary>
    /// How far a unit column's computed product with the slopes may be off. It is 0 for other columns.
    /// </summary>
    public double ProductRounding() => HasUnitColumns ? Roundings * Roundoff * losses.SlopeNorm(Slopes) : 0;

    public double ResidualWithRounding() => Residual() + ProductRounding();

    /// <summary>
    /// Writes the gradient without the penalty's smooth piece, and a bound on each true entry's size.
    /// </summary>
    public void BoundLossGradient(Span<double> estimates, Span<double> sizes)
    {
        Gradient.CopyTo(estimates);
        Penalty.Smooth.SubtractGradient(X, estimates);
        Vectors.Magnitudes(estimates, sizes);
        Vectors.Scale(1, sizes, sizes, ProductRounding());
        if (Screen is not null)
            Vectors.AddScaled(1, Screen.Errors, sizes);
    }

    /// <summary>An empty subset of the operator's columns, which reads their copies where it can.</summary>
    public ColumnSubset NewSubset(int capacity) =>
        a is StackedOperator stack
            ? new StackedSubset(stack, Rows, Work)
            : new ColumnSubset(a, Rows, Work, capacity, Cache);

    /// <summary>Whether <see cref="FormLossHessian"/> is practical on some columns.</summary>
    public bool CanFormLossHessian(ColumnSubset columns) =>
        HasGram(columns)
            ? columns.Count <= ColumnSubset.GramLimit
            : columns.Count <= LargestOrderByProducts || columns is StackedSubset { HoldsInterceptsAlone: true };

    /// <summary>Writes the losses' Hessian on some columns, row after row.</summary>
    public void FormLossHessian(ColumnSubset columns, Span<double> matrix)
    {
        int order = columns.Count;
        if (HasGram(columns))
        {
            columns.Gram(0, Curvatures, matrix, order);
            return;
        }

        if (losses is Softmax softmax && columns is StackedSubset { HoldsInterceptsAlone: true })
        {
            softmax.FormInterceptHessian(AtRows, matrix[..(order * order)]);
            return;
        }

        using var unit = new Scratch(order);
        for (int k = 0; k < order; k++)
        {
            unit.Span.Clear();
            unit.Span[k] = 1;
            MultiplyByLossHessian(columns, unit.Span, matrix.Slice(k * order, order));
        }

        Symmetric.Mirror(matrix, order, 0, order);
    }

    public void Apply(ReadOnlySpan<double> x, Span<double> result)
    {
        if (Cache?.Store is not null)
        {
            cachedProduct ??= new CachedProduct(this);
            if (cachedProduct.TryApply(x, result))
                return;
        }

        Work.CountPass();
        a.Apply(x, result);
    }

    public void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> result)
    {
        Work.CountPass();
        a.ApplyAdjoint(y, result);
        Rows.Total(result);
    }

    /// <summary>Makes every entry of the gradient exact, by a product with the whole operator.</summary>
    public void ComputeWholeGradient()
    {
        ApplyAdjoint(Slopes, Gradient);
        Penalty.Smooth.AddGradient(X, Gradient);
        Screen?.Remember();
    }

    /// <summary>The sum of the row losses, without any penalty.</summary>
    public double LossValue() => lossValue ??= losses.Sum(Z);

    public override void Aim() => Apply(Direction, Image);

    public override double SmoothChangeBound() =>
        losses.ChangeBound(AtRows, Image) + Penalty.Smooth.Change(X, Direction, 1);

    public override void Advance(double step) => Advance(step, shortlist: null);

    /// <summary>With a shortlist's length, the gradient may be only a <see cref="GradientScreen.TryGuess"/>.</summary>
    public void Advance(double step, int? shortlist)
    {
        double pointSize = Math.Sqrt(Vectors.Combine(step, Direction, 1, X, X));
        Penalty.Settle(X, Direction, step);
        largestPoint = Math.Max(largestPoint, pointSize);
        predictionDrift += predictionSize;
        predictionSize = Math.Sqrt(Vectors.Combine(step, Image, 1, Z, Z));
        Differentiate(shortlist);
    }

    public override bool Refresh()
    {
        bool hasDrifted = Rows.Any(predictionDrift > DriftLimit * predictionSize);

        // A far larger X may have cancelled inside its product, and left its rounding in Z.
        if (!hasDrifted && largestPoint <= DriftLimit * Vectors.Norm(X))
            return false;

        MoveTo(X);
        return true;
    }

    public override void Restrict(ReadOnlySpan<int> support)
    {
        this.support ??= NewSubset(Math.Min(Dimension, 2 * support.Length + SpareColumns));
        this.support.Select(support);
        supportPenalty.Take(Penalty, support, multiple: 1);
        if (supportPoint.Length < support.Length)
            supportPoint = new double[2 * support.Length];
        Vectors.Gather(support, X, supportPoint);
    }

    public override void HessianVector(ReadOnlySpan<double> vector, Span<double> result)
    {
        Work.HessianVectors++;
        MultiplyByLossHessian(support!, vector, result);
        supportPenalty.AddHessianVector(supportPoint.AsSpan(0, support!.Count), vector, result);
    }

    public override double HessianNormAlong(ReadOnlySpan<double> vector)
    {
        Work.HessianVectors++;
        using var image = new Scratch(Z.Length);
        using var product = new Scratch(Dimension);
        Apply(vector, image.Span);
        losses.MultiplyByHessian(AtRows, image.Span, image.Span);
        ApplyAdjoint(image.Span, product.Span);
        return Vectors.Norm(product.Span);
    }

    public override bool IsLocallyConvex() => Penalty.Piece.IsConvex && !losses.HasNegativeCurvature(AtRows);

    public override ReadOnlySpan<double> FormHessian()
    {
        int order = support!.Count;
        // On a transform, iterations with the Hessian take fewer products than forming it would.
        bool isTransform = losses.HasDiagonalHessian && !HasGram(support);
        if (isTransform || !CanFormLossHessian(support))
            return default;

        int entries = order * order;
        if (hessian.Length < entries)
            hessian = new double[entries + entries / 2];
        FormLossHessian(support, hessian);
        supportPenalty.Smooth.AddHessian(hessian);
        supportPenalty.Piece.AddHessian(supportPoint.AsSpan(0, order), hessian);
        return hessian.AsSpan(0, entries);
    }

    protected override void Evaluate(ReadOnlySpan<double> x)
    {
        // The product may be interrupted, so it comes before X and Z change.
        Interruption.CountEntries(Dimension);
        if (Vectors.MaxAbs(x) == 0)
            Image.AsSpan().Clear();
        else
            Apply(x, Image);

        x.CopyTo(X);
        Image.CopyTo(Z, 0);
        Vectors.AddScaled(1, losses.Offsets, Z);

        predictionDrift = 0;
        largestPoint = Vectors.Norm(X);
        Differentiate();
    }

    protected override double SmoothValue() => LossValue() + Penalty.Smooth.Value(X);

    protected override double SmoothChange(double step) =>
        losses.Change(AtRows, Image, step) + Penalty.Smooth.Change(X, Direction, step);

    protected override double ChangeNoise() => base.ChangeNoise() + Roundoff * losses.ChangeUncertainty(AtRows, Image);

    private bool HasGram(ColumnSubset columns) =>
        losses.HasDiagonalHessian && !Rows.Any(columns.Selection.Store is null);

    private void MultiplyByLossHessian(ColumnSubset columns, ReadOnlySpan<double> vector, Span<double> result)
    {
        using var image = new Scratch(Z.Length);
        columns.Apply(vector, image.Span);
        losses.MultiplyByHessian(AtRows, image.Span, image.Span);
        columns.ApplyAdjoint(image.Span, result);
    }

    private void Differentiate(int? shortlist = null)
    {
        Work.Gradients++;
        if (predictionDrift == 0)
            predictionSize = Vectors.Norm(Z);
        losses.Differentiate(AtRows);
        lossValue = null;

        bool? isSpared = shortlist is int length ? Screen?.TryGuess(length) : Screen?.TryEstimate();
        if (isSpared != true)
            ComputeWholeGradient();
    }
}
