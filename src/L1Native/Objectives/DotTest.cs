namespace L1Native;

/// <summary>
/// Checks that a caller's operator has (A u) . v = u . (A' v). With any other adjoint, the gradient is wrong, and a
/// solver would certify the answer to another problem.
/// </summary>
internal static class DotTest
{
    /// <summary>
    /// Far above the rounding of an operator that works in single precision, and far below a mistake.
    /// </summary>
    private const double Tolerance = 1e-5;

    private const int Seed = 1;

    /// <summary>It takes three products. Those that are not finite are left for the solver to report.</summary>
    public static void Run(ILinearOperator a, WorkCounter work)
    {
        ILinearOperator source = (a as OperatorView)?.Source ?? a;
        if (IsBuiltIn(source) || source.Rows == 0 || source.Columns == 0)
            return;

        var random = new SeededRandom(Seed);
        using var u = new Scratch(source.Columns);
        using var image = new Scratch(source.Rows);
        Draw(random, u.Span);
        source.Apply(u.Span, image.Span);
        work.CountPass();

        // The image itself shows a wrong scale best, and a random vector shows any other fault.
        using var v = new Scratch(source.Rows);
        Draw(random, v.Span);
        Compare(source, u.Span, image.Span, v: image.Span, work);
        Compare(source, u.Span, image.Span, v.Span, work);
    }

    private static bool IsBuiltIn(ILinearOperator a) =>
        a switch
        {
            OperatorView view => IsBuiltIn(view.Source),
            ComposedOperator composed => composed.Parts.All(IsBuiltIn),
            _ => a is MatrixOperator or PartialDct or ImageOperator or SelectionOperator,
        };

    private static void Compare(
        ILinearOperator a,
        ReadOnlySpan<double> u,
        ReadOnlySpan<double> image,
        ReadOnlySpan<double> v,
        WorkCounter work
    )
    {
        using var adjoint = new Scratch(a.Columns);
        a.ApplyAdjoint(v, adjoint.Span);
        work.CountPass();

        double forward = Vectors.Dot(image, v);
        double backward = Vectors.Dot(u, adjoint.Span);
        double size = Math.Abs(forward) + TypicalDot(image, v) + TypicalDot(u, adjoint.Span);
        if (!(Math.Abs(forward - backward) > Tolerance * size))
            return;

        throw new ArgumentException(
            FormattableString.Invariant(
                $"The operator fails the dot test: (A u) . v is {forward:G7}, but u . (A' v) is {backward:G7}. "
            ) + "ApplyAdjoint must be the transpose of Apply, with the same scale, and each must overwrite its result."
        );
    }

    /// <summary>The size of the inner product of unrelated vectors with these norms.</summary>
    private static double TypicalDot(ReadOnlySpan<double> x, ReadOnlySpan<double> y) =>
        Vectors.Norm(x) * Vectors.Norm(y) / Math.Sqrt(x.Length);

    private static void Draw(SeededRandom random, Span<double> vector)
    {
        foreach (ref double entry in vector)
            entry = 2 * random.NextDouble() - 1;
    }
}
