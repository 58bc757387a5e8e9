using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>A Gram-form model along its Newton direction on the support. Rows here are those of the factor.</summary>
internal readonly ref struct NewtonLine
{
    /// <summary>The slopes, the direction and the steps to the kinks.</summary>
    private const int VectorsOnSupport = 3;

    /// <summary>A computed change is off by about this share of the terms that cancel in it.</summary>
    private const double RoundingShare = 1e-14;

    private readonly Subproblem model;
    private readonly GramMatrix gram;
    private readonly ReadOnlySpan<int> order;

    /// <summary>The gradient on the support, with the whole penalty's.</summary>
    private readonly Span<double> slopes;
    private readonly Span<double> direction;

    /// <summary>For each row, the step at which it meets a kink.</summary>
    private readonly Span<double> kinks;

    /// <summary>The Gram matrix times the direction, on the whole working set.</summary>
    private readonly Span<double> product;
    private readonly double curvature;

    /// <summary>The curvature if no columns cancelled, which sets the size of rounding errors.</summary>
    private readonly double diagonalCurvature;

    [MethodImpl(Simd.Hot)]
    public NewtonLine(Subproblem model, GramMatrix gram, SupportFactor factor, Span<double> memory)
    {
        this.model = model;
        this.gram = gram;
        order = factor.Order;
        int size = order.Length;
        product = memory[..model.Count];
        slopes = memory.Slice(model.Count, size);
        direction = memory.Slice(model.Count + size, size);
        kinks = memory[^size..];

        ReadOnlySpan<double> x = model.X;
        ReadOnlySpan<double> gradient = model.Gradient;
        PenaltyTerms penalty = model.Penalty.Terms;
        for (int row = 0; row < size; row++)
        {
            int k = order[row];
            slopes[row] = gradient[k] + penalty.Slope(k, x[k]);
            direction[row] = -slopes[row];
        }

        factor.Solve(direction);
        RowSums.Combine(gram.Entries, gram.Stride, order, direction, product);
        Slope = Vectors.Dot(slopes, direction);

        double sum = 0;
        double onDiagonal = 0;
        double firstKink = 1;
        for (int row = 0; row < size; row++)
        {
            int k = order[row];
            sum += direction[row] * product[k];
            onDiagonal += direction[row] * direction[row] / gram.InverseDiagonal[k];
            kinks[row] = penalty.StepToKink(k, x[k], direction[row]);
            firstKink = double.MinNative(firstKink, kinks[row]);
        }

        curvature = sum;
        diagonalCurvature = onDiagonal;
        FirstKink = firstKink;
    }

    public double Slope { get; }

    /// <summary>The step at which an entry first meets a kink, or 1 if none does before then.</summary>
    public double FirstKink { get; }

    /// <summary>Whether the whole step would lower the model, were there no kinks. Rounding can prevent that.</summary>
    public bool Descends => Slope < 0 && curvature < -2 * Slope;

    public static int MemoryFor(int supportSize, int setSize) => VectorsOnSupport * supportSize + setSize;

    /// <summary>The change in the model over a step, were there no kinks.</summary>
    public double StraightChange(double step) => step * (Slope + step * curvature / 2);

    /// <summary>
    /// The error in the change over a clipped step. Along the null space of a singular support the direction is huge,
    /// and bounds clip all of it, so the change is then a small difference of huge terms.
    /// </summary>
    public double Rounding(double step) => RoundingShare * step * step * diagonalCurvature;

    /// <summary>The further change when the entries that the step carries past their kinks are put back.</summary>
    [MethodImpl(Simd.Hot)]
    public double ClippingChange(double step)
    {
        using var returns = new Scratch(kinks.Length);
        Span<int> clipped = stackalloc int[kinks.Length];
        ReadOnlySpan<double> matrix = gram.Entries;
        int count = 0;
        double change = 0;
        for (int row = 0; row < kinks.Length; row++)
        {
            if (kinks[row] >= step)
                continue;

            int k = order[row];
            ReadOnlySpan<double> gramRow = matrix[(k * gram.Stride)..];
            double back = (kinks[row] - step) * direction[row];
            double meanSlope = slopes[row] + step * product[k] + gramRow[k] * back / 2;
            for (int earlier = 0; earlier < count; earlier++)
                meanSlope += gramRow[clipped[earlier]] * returns.Span[earlier];

            change += back * meanSlope;
            clipped[count] = k;
            returns.Span[count] = back;
            count++;
        }

        return change;
    }

    /// <summary>Takes the step, and leaves at their kinks the entries that reach them.</summary>
    [MethodImpl(Simd.Hot)]
    public void Advance(double step)
    {
        Span<double> x = model.X;
        Span<double> gradient = model.Gradient;
        ReadOnlySpan<double> matrix = gram.Entries;
        PenaltyTerms penalty = model.Penalty.Terms;
        Vectors.AddScaled(step, product, gradient);
        for (int row = 0; row < order.Length; row++)
        {
            int k = order[row];
            double reached = x[k] + step * direction[row];
            if (kinks[row] > step)
            {
                x[k] = penalty.Confined(k, reached);
                continue;
            }

            x[k] = penalty.NextKink(k, x[k], direction[row]);
            Vectors.AddScaled(x[k] - reached, matrix.Slice(k * gram.Stride, x.Length), gradient);
        }
    }
}
