namespace L1Native;

/// <summary>
/// Arithmetic on vectors that have an entry for each row. The rows may be spread over processes, and each sum here
/// covers them all, so its callers need not know. All must make the same calls in the same order, which they do if
/// they branch only on such sums.
/// </summary>
internal readonly struct RowSpace(Ranks ranks)
{
    /// <summary>Whether a sum costs no message, so that a method may take one for each coordinate.</summary>
    public bool SumsAreLocal => !ranks.AreMany;

    public double Sum(ReadOnlySpan<double> u) => Total(Vectors.Sum(u));

    public double Dot(ReadOnlySpan<double> u, ReadOnlySpan<double> v) => Total(Vectors.Dot(u, v));

    /// <summary>The sum of u v w.</summary>
    public double Dot(ReadOnlySpan<double> u, ReadOnlySpan<double> v, ReadOnlySpan<double> w) =>
        Total(Vectors.Dot(u, v, w));

    public double SquaredDistance(ReadOnlySpan<double> u, ReadOnlySpan<double> v)
    {
        using var difference = new Scratch(u.Length);
        return Total(Vectors.Subtract(u, v, difference.Span));
    }

    /// <summary>Completes a sum that the caller's own loop took over the rows at hand.</summary>
    public double Total(double partial) => ranks.Sum(partial);

    /// <summary>Completes several such sums at once.</summary>
    public void Total(Span<double> partials) => ranks.Sum(partials);

    /// <summary>Completes maxima that the caller's own loop took over the rows at hand.</summary>
    public void Largest(Span<double> partials) => ranks.Max(partials);

    /// <summary>The least that any rank gives.</summary>
    public double Least(double own) => -ranks.Max(-own);

    /// <summary>Whether something holds for any rows, given whether it holds for those at hand.</summary>
    public bool Any(bool holds) => ranks.Any(holds);
}
