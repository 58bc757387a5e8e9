namespace L1Native.IO;

/// <summary>Learns each variable's knots, bins or levels from its own values. No target has a part in that.</summary>
internal sealed class BasisLearner(ReadContext context, double[] weights, Peers peers)
{
    /// <summary>Beside the first norm, a smaller one is rounding: the values allow no higher degree.</summary>
    private const double LeastNormShare = 1e-6;

    private readonly double totalWeight = weights.Sum();

    public Basis Learn(Variable variable, SourceColumn column, double[] values)
    {
        if (column.IsCategorical)
            return new TextLevels(column.Categories);
        if (variable.Call is not { } call || call.Function.HasInverse() || call.Function == FormulaFunction.Days)
            return new PlainNumber();

        var sample = new Sample(values, weights, peers);
        Basis basis = call.Function switch
        {
            FormulaFunction.Poly => LearnPolynomials(sample, call.Count),
            FormulaFunction.Spline => LearnSplines(sample, call.Count),
            FormulaFunction.Bins => LearnBins(sample, call.Count),
            _ => new ValueLevels(sample.Distinct(Limits.Categories), call.Function),
        };
        Review(basis, call, column.Name);
        return basis.Width > 0 ? basis : new PlainNumber();
    }

    /// <summary>The weighted mean of each of a variable's features.</summary>
    public double[] Centres(double[][] features) =>
        Array.ConvertAll(
            peers.Pool(
                Array.ConvertAll(features, feature =>
                    ColumnTally.Of(new StoredColumn<double>(feature), weights, totalWeight)
                )
            ),
            tally => tally.Mean
        );

    /// <summary>Stieltjes' procedure. It stops short of the degree if there are too few different values.</summary>
    private static Polynomials LearnPolynomials(Sample sample, int degree)
    {
        double[] x = sample.Values;
        double[] earlier = new double[x.Length];
        double[] latest = [.. x.Select(_ => 1.0)];
        List<double> shifts = [];
        List<double> norms = [];
        ColumnTally tally = sample.Tally(x);
        while (norms.Count < degree)
        {
            // Measuring from the mean keeps the digits of values with a large offset, such as days.
            double shift = tally.Mean + sample.Mean(row => (x[row] - tally.Mean) * latest[row] * latest[row]);
            double lastNorm = norms.LastOrDefault();
            double[] next = [.. x.Select((value, row) => (value - shift) * latest[row] - lastNorm * earlier[row])];
            double norm = Math.Sqrt(sample.Mean(row => next[row] * next[row]));
            if (!(norm > LeastNormShare * norms.FirstOrDefault()) || double.IsInfinity(norm))
                break;

            shifts.Add(shift);
            norms.Add(norm);
            earlier = latest;
            latest = Array.ConvertAll(next, value => value / norm);
        }

        return new Polynomials([.. shifts], [.. norms], tally.Least, tally.Greatest);
    }

    private static NumberBasis LearnSplines(Sample sample, int count)
    {
        double[] knots = [.. sample.Quantiles(count).Distinct()];
        return knots.Length > 1 ? new NaturalSplines(knots) : new PlainNumber();
    }

    /// <summary>A break at the greatest value would leave nothing above it, so it moves down to the next.</summary>
    private static Bins LearnBins(Sample sample, int count)
    {
        double[] ends = sample.Quantiles(count);
        double greatest = ends.LastOrDefault();
        double next = sample
            .Tally(Array.ConvertAll(sample.Values, value => value < greatest ? value : double.NaN))
            .Greatest;
        IEnumerable<double> breaks = ends.Skip(1).SkipLast(1).Select(end => end < greatest ? end : next);
        return new Bins([.. breaks.Where(double.IsFinite).Distinct().Order()]);
    }

    private void Review(Basis basis, Call call, string column)
    {
        string name = Wording.Quote(call.NameOn(column));
        if (basis.Width > Limits.Categories)
            throw context.Fault(Invariant($"{name} has more than {Limits.Categories} levels. Use bins instead."));

        if (basis is PlainNumber or { Width: 0 } or LevelBasis { Width: 1 })
            context.Note($"{name} is the same in every row, so it has no effect.");
        else if (basis.Width < call.Count)
            context.Note(
                $"{name} has only {Wording.Count(basis.Width, "feature")}, because so many of its values are equal."
            );
    }
}
