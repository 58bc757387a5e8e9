using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// f(x) = losses(A x + offsets) + the sum of ridge x^2 / 2. It keeps A x, so a whole line search costs one product.
/// </summary>
internal sealed class CompositePart(ILinearOperator a, RowLosses rows, WorkCounter work) : SmoothPart(a.Columns, work)
{
    /// <summary>How many roundings of its present size Z may gather before it is recomputed.</summary>
    private const double DriftLimit = 64;

    private ColumnSubset? support;
    private double[] supportRidge = [],
        hessian = [];
    private double drift,
        size,
        longest,
        lossValue = double.NaN;

    public ILinearOperator Operator => a;

    public RowLosses Rows => rows;

    /// <summary>The rows on all ranks together.</summary>
    public double TotalRows { get; } = rows.Ranks.Sum(rows.Count);

    /// <summary>The predictions at X.</summary>
    public double[] Z { get; } = new double[rows.Count];

    /// <summary>A times Direction. An engine that has it already writes it here in place of calling <see cref="Aim"/>.</summary>
    public double[] Image { get; } = new double[rows.Count];

    public double[] Slopes { get; } = new double[rows.Count];

    public double[] Curvatures { get; } = new double[rows.Count];

    /// <summary>Empty where there is no ridge term.</summary>
    public double[] Ridge { get; private set; } = [];

    /// <summary>If set, gradient entries that cannot reach their penalty may be estimates.</summary>
    public GradientScreen? Screen { get; private set; }

    public override Ranks Ranks => rows.Ranks;

    public override bool IsConvex => rows.Loss.IsConvex;

    public override double? CurvatureBound => a.NormBound * a.NormBound * rows.Loss.CurvatureScale;

    public void SetRidge(double scale, ReadOnlySpan<double> factors)
    {
        if (Ridge.Length == 0)
            Ridge = new double[X.Length];
        Vectors.AddProduct(-1, Ridge, X, Gradient);
        Vectors.Scale(scale, factors, Ridge);
        Vectors.AddProduct(1, Ridge, X, Gradient);
    }

    /// <summary>Starts screening the gradient against a penalty. Every column must have unit norm under the normalised row weights.</summary>
    public void StartScreening(double[] l1) => (Screen = new(this, l1)).Remember();

    public void StopScreening()
    {
        Screen?.Sharpen(new double[X.Length]);
        Screen = null;
    }

    public override void NotePenalty(ReadOnlySpan<double> l1) => Screen?.Sharpen(l1);

    public void Apply(ReadOnlySpan<double> x, Span<double> result)
    {
        Work.CountProduct(whole: true);
        a.Apply(x, result);
    }

    public void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> result)
    {
        Work.CountProduct(whole: true);
        a.ApplyAdjoint(y, result);
        Ranks.Sum(result);
    }

    public double LossValue() => double.IsNaN(lossValue) ? lossValue = rows.Sum(Z) : lossValue;

    public override double Value() => LossValue() + Vectors.Dot(Ridge, X, X) / 2;

    public override void MoveTo(ReadOnlySpan<double> x)
    {
        x.CopyTo(X);
        if (Vectors.MaxAbs(X) == 0)
            Z.AsSpan().Clear();
        else
            Apply(X, Z);
        Vectors.AddScaled(1, rows.Offsets, Z);
        (drift, longest) = (0, Vectors.Norm(X));
        Differentiate();
    }

    public override void Aim() => Apply(Direction, Image);

    public override double Change(double step) =>
        rows.Change(Z, Image, step) + (Ridge.Length == 0 ? 0 : RidgeChange(Ridge, X, Direction, step));

    public override double ChangeBound() =>
        rows.ChangeBound(Slopes, Curvatures, Image) + RidgeChange(Ridge, X, Direction, 1);

    public static double RidgeChange(
        ReadOnlySpan<double> ridge,
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> d,
        double step
    ) => step * (Vectors.Dot(ridge, x, d) + step / 2 * Vectors.Dot(ridge, d, d));

    public override double ChangeNoise() =>
        base.ChangeNoise() + Roundoff * Ranks.Sum(Simd.Sum(new NoiseLoop(this), Z.Length));

    public override void Advance(double step)
    {
        longest = Math.Max(longest, Math.Sqrt(Vectors.Combine(step, Direction, 1, X, X)));
        drift += size;
        size = Math.Sqrt(Vectors.Combine(step, Image, 1, Z, Z));
        Differentiate();
    }

    public override bool Refresh()
    {
        // A far larger X may have cancelled inside its product, and left its rounding in Z.
        if (!Ranks.Any(drift > DriftLimit * size) && longest <= DriftLimit * Vectors.Norm(X))
            return false;
        MoveTo(X);
        return true;
    }

    public override void Restrict(ReadOnlySpan<int> support)
    {
        this.support ??= new ColumnSubset(a, Ranks, Work, Math.Min(X.Length, 2 * support.Length + 64));
        this.support.Select(support);
        if (Ridge.Length == 0)
            return;
        if (supportRidge.Length == 0)
            supportRidge = new double[X.Length];
        Vectors.Gather(support, Ridge, supportRidge);
    }

    public override void HessianVector(ReadOnlySpan<double> vector, Span<double> result)
    {
        Work.HessianVectors++;
        using var image = new Scratch(Z.Length);
        support!.Apply(vector, image.Span);
        Vectors.Multiply(Curvatures, image.Span, image.Span);
        support.ApplyAdjoint(image.Span, result);
        if (Ridge.Length > 0)
            Vectors.AddProduct(1, vector, supportRidge, result);
    }

    public override bool IsLocallyConvex() => !Ranks.Any(Simd.Max(new ConcavityLoop(Curvatures), Z.Length) > 0);

    public override ReadOnlySpan<double> FormHessian()
    {
        int order = support!.Count;
        if (Ranks.Any(support.Selection.Store is null) || order > ColumnSubset.GramLimit)
            return default;
        if (hessian.Length < order * order)
            hessian = new double[order * order * 3 / 2];
        support.Gram(0, Curvatures, hessian, order);
        for (int k = 0; k < order && Ridge.Length > 0; k++)
            hessian[k * order + k] += supportRidge[k];
        return hessian.AsSpan(0, order * order);
    }

    private void Differentiate()
    {
        Work.Gradients++;
        if (drift == 0)
            size = Vectors.Norm(Z);
        rows.Differentiate(Z, Slopes, Curvatures);
        lossValue = double.NaN;
        if (Screen?.TryEstimate() == true)
            return;
        ApplyAdjoint(Slopes, Gradient);
        Vectors.AddProduct(1, Ridge, X, Gradient);
        Screen?.Remember();
    }

    private readonly ref struct ConcavityLoop(ReadOnlySpan<double> curvatures) : ILoop
    {
        private readonly ref double curvatures = ref Simd.Start(curvatures, curvatures.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V> => -V.Load(ref curvatures, i);
    }

    /// <summary>A row's slope is uncertain by its own rounding, and by its curvature times the rounding of its prediction.</summary>
    private readonly ref struct NoiseLoop(CompositePart part) : ILoop
    {
        private readonly ref double z = ref Simd.Start<double>(part.Z, 0),
            dz = ref Simd.Start<double>(part.Image, 0);
        private readonly ref double slopes = ref Simd.Start<double>(part.Slopes, 0),
            curvatures = ref Simd.Start<double>(part.Curvatures, 0);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V> =>
            (V.Abs(V.Load(ref slopes, i)) + V.Abs(V.Load(ref curvatures, i) * V.Load(ref z, i)))
            * V.Abs(V.Load(ref dz, i));
    }
}
