namespace L1Native.IO;

/// <summary>
/// The natural cubic splines on some ascending knots, without the constant. They are those of R's ns: B-splines less
/// the first, turned so that the curvature is 0 at both ends. Beyond the ends they are straight.
/// </summary>
internal sealed record NaturalSplines(double[] Knots) : NumberBasis
{
    public const int Order = 4;

    /// <summary>One at each end.</summary>
    private const int Constraints = 2;

    public override int Width => Knots.Length - 1;

    public override (double Lowest, double Highest)? Extent => (Knots[0], Knots[^1]);

    /// <summary>
    /// Pieces[i][p][k] is spline k's coefficient of (x - <see cref="StartOf"/>(i))^p, where i knots are below x.
    /// </summary>
    public double[][][] Pieces { get; } = FindPieces(Knots);

    public double StartOf(int piece) => Knots[Math.Max(0, piece - 1)];

    public override void Evaluate(double x, Span<double> features)
    {
        int piece = CountBelow(x, Knots);
        double offset = x - StartOf(piece);
        features.Clear();
        for (int power = Order - 1; power >= 0; power--)
        {
            double[] coefficients = Pieces[piece][power];
            for (int k = 0; k < features.Length; k++)
                features[k] = features[k] * offset + coefficients[k];
        }
    }

    private static double[][][] FindPieces(double[] knots)
    {
        double[][][] inner = [.. Enumerable.Range(0, knots.Length - 1).Select(interval => BSplines(knots, interval))];
        double[][] atStart = Shift(inner[0], 0);
        double[][] atEnd = Shift(inner[^1], knots[^1] - knots[^2]);
        double[][][] pieces = [Straighten(atStart), .. inner, Straighten(atEnd)];

        // Only the last three splines curve at the end. Rounding in the others would decide a reflection's sign.
        atEnd[2].AsSpan(..^(Order - 1)).Clear();

        // Each reflection turns one end's curvatures into a multiple of the next spline, which is then dropped.
        double[][] curvatures = [atStart[2], atEnd[2]];
        for (int end = 0; end < Constraints; end++)
            Reflect(curvatures[end], axis: end + 1, [.. curvatures[(end + 1)..], .. pieces.SelectMany(piece => piece)]);
        return Array.ConvertAll(pieces, piece => Array.ConvertAll(piece, splines => splines[(1 + Constraints)..]));
    }

    /// <summary>The Cox-de Boor recursion, on the coefficients of each B-spline's cubic in one interval.</summary>
    private static double[][] BSplines(double[] knots, int interval)
    {
        double KnotAt(int place) => knots[Math.Clamp(place - (Order - 1), 0, knots.Length - 1)];

        int last = interval + Order - 1;
        double[][] cubics = Zeros(knots.Length + Order - 2);
        cubics[0][last] = 1;
        for (int degree = 1; degree < Order; degree++)
        {
            double[][] raised = Zeros(cubics[0].Length);
            for (int j = last - degree + 1; j <= last; j++)
            {
                // Spline j gives the share (x - its first knot) / width to itself, and the rest to the one before.
                double width = KnotAt(j + degree) - KnotAt(j);
                double offset = knots[interval] - KnotAt(j);
                for (int power = 0; power <= degree; power++)
                {
                    double share = (offset * cubics[power][j] + (power > 0 ? cubics[power - 1][j] : 0)) / width;
                    raised[power][j] += share;
                    raised[power][j - 1] += cubics[power][j] - share;
                }
            }

            cubics = raised;
        }

        return cubics;
    }

    /// <summary>The same cubics about a later point, by Horner's rule.</summary>
    private static double[][] Shift(double[][] cubics, double distance)
    {
        double[][] shifted = Array.ConvertAll(cubics, splines => splines.ToArray());
        for (int done = 0; done < Order - 1; done++)
        {
            for (int power = Order - 2; power >= done; power--)
            {
                for (int k = 0; k < shifted[power].Length; k++)
                    shifted[power][k] += distance * shifted[power + 1][k];
            }
        }

        return shifted;
    }

    private static double[][] Straighten(double[][] cubics) => [cubics[0], cubics[1], .. Zeros(cubics[0].Length)[2..]];

    /// <summary>Applies the Householder reflection that moves a vector, from an axis on, onto that axis.</summary>
    private static void Reflect(double[] vector, int axis, double[][] targets)
    {
        double norm = vector[axis..].Aggregate(0.0, double.Hypot) * (vector[axis] < 0 ? -1 : 1);
        double[] normal = [.. vector.Select((entry, k) => k < axis ? 0 : entry / norm)];
        normal[axis] += 1;
        foreach (double[] target in targets)
        {
            double multiple = normal.Zip(target, (a, b) => a * b).Sum() / normal[axis];
            for (int k = axis; k < target.Length; k++)
                target[k] -= multiple * normal[k];
        }
    }

    private static double[][] Zeros(int splines) => [.. Enumerable.Range(0, Order).Select(_ => new double[splines])];
}
