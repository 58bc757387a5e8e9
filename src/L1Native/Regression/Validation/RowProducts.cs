using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// A sum of <see cref="FoldGrams"/>. It gives the moments and the compressed problem of the rows behind it, without
/// reading any of them.
/// </summary>
/// <param name="terms">
/// The features about the means of all rows, and then the ones. The targets come after them.
/// </param>
/// <param name="triangle">The weighted products of those columns, as a packed lower triangle.</param>
internal sealed class RowProducts(ColumnTerm[] terms, double[] triangle)
{
    /// <summary>
    /// Rows that hold less than this share of a column's variance may be constant in it, which only they can tell.
    /// </summary>
    private const double LeastVarianceShare = 1e-4;

    private int Ones => terms.Length - 1;

    private int Target => terms.Length;

    private double Weight => Sum(Ones, Ones);

    /// <summary>The compressed problem of all rows. Null if the columns are too nearly dependent.</summary>
    public RowCompression? TryCompress(Design design) => TryCompress(design, new Shifted(Target, 0, 1));

    /// <summary>
    /// A fitter that standardises these rows for itself, given the design and response of all rows. Null if a column
    /// or the target is nearly constant in them, or the columns are too nearly dependent.
    /// </summary>
    public Fitter? TryCreateFitter(Design whole, Response response)
    {
        double targetCentre = whole.HasIntercept ? Mean(Target) : 0;
        double targetSquare = MeanProduct(Target, Target) - targetCentre * targetCentre;
        if (Weight * targetSquare < LeastVarianceShare || TryFindMoments(whole.Moments) is not { } moments)
            return null;

        var design = Design.Of(whole.Job.ForCompressedFold(), moments);
        if (design.Features != whole.Features)
            return null;

        double targetSize = Math.Sqrt(targetSquare);
        if (TryCompress(design, new Shifted(Target, -targetCentre, 1 / targetSize)) is not { } compression)
            return null;

        double centre = response.Centre + response.Unit * targetCentre;
        var own = Response.OfCompressedRows(compression.Rows, centre, response.Unit * targetSize);
        return Fitter.CreateCompressed(design, own, compression);
    }

    /// <summary>Columns that the design of all rows leaves out keep their moments, and so stay out.</summary>
    private ColumnMoments? TryFindMoments(ColumnMoments whole)
    {
        double[] means = [.. whole.Means];
        double[] deviations = [.. whole.Deviations];
        for (int k = 0; k < Ones; k++)
        {
            (int column, _, double scale) = terms[k];
            if (deviations[column] == 0)
                continue;

            double mean = Mean(k);
            double variance = MeanProduct(k, k) - mean * mean;
            if (Weight * variance <= LeastVarianceShare * Math.Pow(deviations[column] * scale, 2))
                return null;

            means[column] += mean / scale;
            deviations[column] = Math.Sqrt(variance) / scale;
        }

        return new ColumnMoments(means, deviations);
    }

    [MethodImpl(Simd.Hot)]
    private RowCompression? TryCompress(Design design, Shifted target)
    {
        int n = design.View.Columns;
        var columns = new Shifted[n];
        for (int k = 0; k < n; k++)
        {
            ColumnTerm wanted = design.View.Terms[k];
            double shift = (terms[k].Centre - wanted.Centre) * terms[k].Scale;
            columns[k] = new Shifted(k, shift, wanted.Scale / terms[k].Scale);
        }

        ArraySegment<double> square = AlignedBuffer.Allocate<double>(n * n);
        Span<double> gram = square;
        double[] targetProducts = new double[n];
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j <= i; j++)
                gram[i * n + j] = MeanProduct(columns[i], columns[j]);
            targetProducts[i] = MeanProduct(target, columns[i]);
        }

        Symmetric.Mirror(gram, n, 0, n);
        return RowCompression.TryFactorise(square, targetProducts, MeanProduct(target, target), design.Job.Work);
    }

    [MethodImpl(Simd.Inline)]
    private double MeanProduct(Shifted a, Shifted b)
    {
        double crossTerms = a.Shift * Sum(b.Index, Ones) + b.Shift * Sum(a.Index, Ones);
        return ((Sum(a.Index, b.Index) + crossTerms) / Weight + a.Shift * b.Shift) * a.Scale * b.Scale;
    }

    private double MeanProduct(int i, int j) => Sum(i, j) / Weight;

    private double Mean(int i) => MeanProduct(i, Ones);

    [MethodImpl(Simd.Inline)]
    private double Sum(int i, int j) => i >= j ? triangle[i * (i + 1) / 2 + j] : triangle[j * (j + 1) / 2 + i];

    /// <summary>(One of the summed columns + shift) * scale.</summary>
    private readonly record struct Shifted(int Index, double Shift, double Scale);
}
