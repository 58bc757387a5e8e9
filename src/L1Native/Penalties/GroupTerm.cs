using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>One group's penalty: a multiple of its l1 norm, plus a multiple of its Euclidean norm.</summary>
/// <param name="members">Its coordinates, in the vectors that the members take.</param>
/// <param name="entryWeight">The multiple of the l1 norm.</param>
/// <param name="normWeight">The multiple of the Euclidean norm.</param>
internal readonly ref struct GroupTerm(ReadOnlySpan<int> members, double entryWeight, double normWeight)
{
    /// <summary>Both searches below converge quadratically from one side, so they end long before this.</summary>
    private const int MaxNewtonSteps = 50;

    /// <summary>They end once a step is under this share of its result.</summary>
    private const double Rounding = 1e-15;

    public ReadOnlySpan<int> Members { get; } = members;

    public double EntryWeight => entryWeight;

    public double NormWeight => normWeight;

    public bool IsFree => normWeight == 0;

    [MethodImpl(Simd.Inline)]
    public double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        double sum = 0;
        foreach (int k in Members)
            sum += x[k] * y[k];

        return sum;
    }

    [MethodImpl(Simd.Inline)]
    public double Norm(ReadOnlySpan<double> x) => Math.Sqrt(Dot(x, x));

    /// <summary>The norm of what is left of a vector once the l1 norm has taken its share.</summary>
    [MethodImpl(Simd.Inline)]
    public double Excess(ReadOnlySpan<double> vector)
    {
        double sum = 0;
        foreach (int k in Members)
        {
            double left = double.MaxNative(Math.Abs(vector[k]) - entryWeight, 0);
            sum += left * left;
        }

        return Math.Sqrt(sum);
    }

    /// <summary>The least multiple of the penalty that holds the group at 0 against a gradient.</summary>
    [MethodImpl(Simd.Hot)]
    public double KktRatio(ReadOnlySpan<double> gradient)
    {
        if (entryWeight == 0)
            return Norm(gradient) / normWeight;

        // Newton's method on the excess less the norm's weight, which is convex and falls as the multiple grows.
        double multiple = 0;
        for (int step = 0; step < MaxNewtonSteps; step++)
        {
            double sum = 0;
            double squares = 0;
            foreach (int k in Members)
            {
                double left = double.MaxNative(Math.Abs(gradient[k]) - multiple * entryWeight, 0);
                sum += left;
                squares += left * left;
            }

            double excess = Math.Sqrt(squares);
            double change = (excess - multiple * normWeight) / (entryWeight * sum / excess + normWeight);
            if (!(change > Rounding * multiple))
                break;

            multiple += change;
        }

        return multiple;
    }

    /// <inheritdoc cref="IGroups.Minimise"/>
    [MethodImpl(Simd.Hot)]
    public void Minimise(ReadOnlySpan<double> linearTerms, ReadOnlySpan<double> curvatures, Span<double> result)
    {
        double squares = 0;
        double stiffest = 0;
        for (int i = 0; i < linearTerms.Length; i++)
        {
            result[i] = SimdMath.SoftThreshold(linearTerms[i], entryWeight);
            squares += result[i] * result[i];
            stiffest = double.MaxNative(stiffest, curvatures[i]);
        }

        double leastNorm = (Math.Sqrt(squares) - normWeight) / stiffest;
        if (leastNorm <= 0)
        {
            result[..linearTerms.Length].Clear();
            return;
        }

        double added = IsFree ? 0 : normWeight / BestNorm(result[..linearTerms.Length], curvatures, leastNorm);
        for (int i = 0; i < linearTerms.Length; i++)
            result[i] /= curvatures[i] + added;
    }

    /// <summary>
    /// The minimiser's norm n makes the vector of linear / (curvature n + weight) a unit. The inverse of its length is
    /// concave and nearly linear in n, so Newton's method climbs to the root in a few steps.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private double BestNorm(ReadOnlySpan<double> linearTerms, ReadOnlySpan<double> curvatures, double norm)
    {
        for (int step = 0; step < MaxNewtonSteps; step++)
        {
            double squares = 0;
            double fall = 0;
            for (int i = 0; i < linearTerms.Length; i++)
            {
                double inverse = 1 / (curvatures[i] * norm + normWeight);
                double square = linearTerms[i] * inverse * (linearTerms[i] * inverse);
                squares += square;
                fall += square * curvatures[i] * inverse;
            }

            double change = squares * (Math.Sqrt(squares) - 1) / fall;
            if (!(change > Rounding * norm))
                break;

            norm += change;
        }

        return norm;
    }
}
