using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>Newton steps on the support of a Gram-form model, with a Cholesky factor that is updated as the support changes.</summary>
internal sealed class SupportNewton(WorkCounter work)
{
    /// <summary>The diagonal's stretch, which lets dependent columns factor. A step then runs along their null space to a boundary.</summary>
    private const double LeastJitter = 1e-12;

    private readonly CholeskyFactor factor = new();
    private int[] order = [];
    private bool[] factored = [];
    private double jitter = LeastJitter;

    public bool HasFactor => factor.Size > 0;

    public void Forget()
    {
        factor.Clear();
        factored.AsSpan().Clear();
    }

    /// <summary>Follows the working set when only the given positions are kept.</summary>
    public void Retain(ReadOnlySpan<int> positions)
    {
        for (int i = factor.Size - 1; i >= 0; i--)
        {
            order[i] = positions.BinarySearch(order[i]);
            if (order[i] < 0)
                Remove(i);
        }

        factored.AsSpan().Clear();
        for (int i = 0; i < factor.Size; i++)
            factored[order[i]] = true;
    }

    /// <summary>What a step would cost now, in multiply-adds at a sweep's speed.</summary>
    public double Cost(Subproblem model)
    {
        (double update, double fresh, double size) = Costs(model);
        return Math.Min(update, fresh) + size * (size + model.Count + 150);
    }

    /// <summary>Steps until one stays inside its orthant, so that the model is minimised on the support. Returns whether that happened.</summary>
    public bool Minimise(Subproblem model, ReadOnlySpan<double> gram, int stride)
    {
        for (int limit = model.Count; limit >= 0; limit--)
        {
            if (!Synchronise(model, gram, stride))
                return false;
            if (Step(model, gram, stride) is bool inside)
                return inside;
        }

        return false;
    }

    /// <summary>Blocked factorisation runs about four times as fast as a sweep.</summary>
    [MethodImpl(Simd.Hot)]
    private (double Update, double Fresh, double Size) Costs(Subproblem model)
    {
        if (factored.Length < model.Count)
        {
            Array.Resize(ref order, 2 * model.Count);
            Array.Resize(ref factored, 2 * model.Count);
        }

        ReadOnlySpan<double> x = model.X,
            l1 = model.L1;
        int wanted = 0,
            missing = 0;
        for (int k = 0; k < x.Length; k++)
        {
            int inSupport = x[k] != 0 | l1[k] == 0 ? 1 : 0;
            wanted += inSupport;
            missing += factored[k] ? 0 : inSupport;
        }

        double size = wanted,
            surplus = factor.Size + missing - wanted;
        return (size * (missing * (size / 6 + 20) + surplus * (size / 2 + 20)), size * size * (size / 24 + 4), size);
    }

    [MethodImpl(Simd.Hot)]
    private bool Synchronise(Subproblem model, ReadOnlySpan<double> gram, int stride)
    {
        (double update, double fresh, _) = Costs(model);
        if (fresh < update)
            Forget();
        ReadOnlySpan<double> x = model.X,
            l1 = model.L1;
        for (int i = factor.Size - 1; i >= 0; i--)
        {
            if (x[order[i]] != 0 || l1[order[i]] == 0)
                continue;
            factored[order[i]] = false;
            Remove(i);
        }

        int size = factor.Size;
        for (int k = 0; k < x.Length; k++)
        {
            if (!factored[k] && (x[k] != 0 || l1[k] == 0))
                factored[order[size++] = k] = true;
        }

        using var diagonal = new Scratch(size);
        for (; jitter < 1e-4; jitter *= 100)
        {
            if (factor.Size == 0)
                work.Factorizations++;
            for (int i = factor.Size; i < size; i++)
                diagonal.Span[i] = jitter * gram[order[i] * (stride + 1)] + 1e-300;
            if (factor.Extend(gram, stride, order.AsSpan(0, size), diagonal.Span))
                return true;
        }

        jitter = LeastJitter;
        Forget();
        return false;
    }

    private void Remove(int index)
    {
        order.AsSpan(index + 1, factor.Size - index - 1).CopyTo(order.AsSpan(index));
        factor.Remove(index);
    }

    /// <summary>One projected step. Returns true if it stayed inside the orthant, false if there is no descent, and null if entries left.</summary>
    [MethodImpl(Simd.Hot)]
    private bool? Step(Subproblem model, ReadOnlySpan<double> gram, int stride)
    {
        int size = factor.Size,
            count = model.Count;
        Span<double> x = model.X,
            gradient = model.Gradient,
            l1 = model.L1;
        using var memory = new Scratch(3 * size + count);
        Span<double> product = memory.Span[..count],
            r = memory.Span.Slice(count, size),
            d = memory.Span.Slice(count + size, size),
            cuts = memory.Span[^size..];
        for (int i = 0; i < size; i++)
            d[i] = -(r[i] = gradient[order[i]] + Math.CopySign(l1[order[i]], x[order[i]]));
        factor.Solve(d);
        RowSums.Combine(gram, stride, order.AsSpan(0, size), d, product);
        double slope = Vectors.Dot(r, d),
            curvature = 0,
            boundary = 1;
        for (int i = 0; i < size; i++)
        {
            int k = order[i];
            curvature += d[i] * product[k];
            cuts[i] = l1[k] > 0 && x[k] < 0 != d[i] < 0 && d[i] != 0 ? -x[k] / d[i] : double.PositiveInfinity;
            boundary = double.MinNative(boundary, cuts[i]);
        }

        if (!(slope < 0 && curvature < -2 * slope))
            return slope == 0;
        double step = boundary,
            best = step * (slope + step * curvature / 2);
        for (double trial = 1; trial > boundary; trial /= 2)
        {
            double change =
                trial * (slope + trial * curvature / 2) + ClippingCost(trial, cuts, d, r, product, gram, stride);
            if (change < best)
                (step, best) = (trial, change);
            else if (step > boundary)
                break;
        }

        Vectors.AddScaled(step, product, gradient);
        for (int i = 0; i < size; i++)
        {
            int k = order[i];
            x[k] += step * d[i];
            if (cuts[i] > step)
                continue;
            Vectors.AddScaled(-x[k], gram.Slice(k * stride, count), gradient);
            x[k] = 0;
        }

        return boundary < 1 ? null : true;
    }

    /// <summary>How the model changes when the entries that a step carries past 0 are put back to it.</summary>
    [MethodImpl(Simd.Hot)]
    private double ClippingCost(
        double step,
        ReadOnlySpan<double> cuts,
        ReadOnlySpan<double> d,
        ReadOnlySpan<double> r,
        ReadOnlySpan<double> product,
        ReadOnlySpan<double> gram,
        int stride
    )
    {
        using var back = new Scratch(cuts.Length);
        Span<int> clipped = stackalloc int[cuts.Length];
        double cost = 0;
        for (int i = 0, count = 0; i < cuts.Length; i++)
        {
            if (cuts[i] >= step)
                continue;
            ReadOnlySpan<double> row = gram[(order[i] * stride)..];
            double move = (cuts[i] - step) * d[i],
                pull = r[i] + step * product[order[i]] + row[order[i]] * move / 2;
            for (int c = 0; c < count; c++)
                pull += row[clipped[c]] * back.Span[c];
            cost += move * pull;
            (clipped[count], back.Span[count]) = (order[i], move);
            count++;
        }

        return cost;
    }
}
