namespace L1Native;

/// <summary>
/// A small dense stand-in for a fitter's problem, in the solver's units: random rows of its leading columns. The other
/// columns keep their coefficients, so their share of each prediction leaves the target. Every rank holds all of it.
/// </summary>
internal sealed class DataSample
{
    /// <summary>An exact fit needs a clean row for each column, and the chance of that falls fast with more.</summary>
    private const int MostColumns = 24;

    /// <summary>More rows rank the minima more faithfully, and make each try cost more.</summary>
    private const int MostRows = 500;

    /// <summary>Scales a gradient down so far that it only orders the columns whose coefficients are about 0.</summary>
    private const double GradientWeight = 1e-6;

    private DataSample(int[] columns, int rows)
    {
        Columns = columns;
        Entries = AlignedBuffer.Allocate<double>(rows * columns.Length);
        Targets = new double[rows];
        Weights = new double[rows];
    }

    /// <summary>Each column's place in the design.</summary>
    public int[] Columns { get; }

    public int Rows => Targets.Length;

    /// <summary>Column after column.</summary>
    public ArraySegment<double> Entries { get; }

    public double[] Targets { get; }

    /// <summary>They sum to what those of all rows do, so that the same penalty suits the sample.</summary>
    public double[] Weights { get; }

    public static DataSample Draw(Fitter fitter, SeededRandom random)
    {
        RowStatistics statistics = fitter.Job.Statistics;
        double[] allWeights = fitter.Response.Rows.Weights;
        int[] candidates = [.. Enumerable.Range(0, allWeights.Length).Where(i => allWeights[i] > 0)];
        (long first, long total) = statistics.NumberRows(candidates.Length);

        var sample = new DataSample(LeadingColumns(fitter), (int)Math.Min(total, MostRows));
        sample.CopyRows(fitter, sample.DrawRows(candidates, first, total, random));
        statistics.GatherRows(sample.Entries);
        statistics.GatherRows(sample.Targets);
        statistics.GatherRows(sample.Weights);

        double scale = statistics.Total(allWeights) / Vectors.Sum(sample.Weights);
        Vectors.Scale(scale, sample.Weights, sample.Weights);
        return sample;
    }

    public void ReadRow(int row, Span<double> result)
    {
        for (int k = 0; k < Columns.Length; k++)
            result[k] = Entries[k * Rows + row];
    }

    /// <summary>The sample's part of a vector over all the design's columns.</summary>
    public double[] Restrict(ReadOnlySpan<double> whole)
    {
        double[] part = new double[Columns.Length];
        Vectors.Gather(Columns, whole, part);
        return part;
    }

    /// <summary>A copy of a vector over all the design's columns, with the sample's part replaced.</summary>
    public double[] Widen(double[] part, ReadOnlySpan<double> whole)
    {
        double[] widened = whole.ToArray();
        for (int k = 0; k < Columns.Length; k++)
            widened[Columns[k]] = part[k];
        return widened;
    }

    /// <summary>The unpenalised columns, then the largest coefficients, then the steepest gradients.</summary>
    private static int[] LeadingColumns(Fitter fitter)
    {
        ReadOnlySpan<double> point = fitter.Point;
        ReadOnlySpan<double> gradient = fitter.Gradient;
        PenaltyTerms penalty = fitter.Penalty.Terms;

        double[] kktRatios = new double[point.Length];
        fitter.Penalty.Piece.KktRatios(point, gradient, Identity.Order(point.Length), kktRatios);

        // The lowest keys lead.
        double[] keys = new double[point.Length];
        for (int j = 0; j < keys.Length; j++)
        {
            if (penalty.IsFree(j))
                keys[j] = double.NegativeInfinity;
            else
                keys[j] = -Math.Abs(point[j]) - GradientWeight * kktRatios[j];
        }

        int[] order = Identity.Order(keys.Length).ToArray();
        int count = Math.Min(order.Length, MostColumns);
        OrderStatistics.Partition(keys, order, count);
        return order[..count];
    }

    /// <summary>
    /// Draws one row from each of equal stretches of all candidates, so that none is drawn twice. Returns the draws
    /// that fall among this rank's own, which are numbered from <paramref name="first"/>.
    /// </summary>
    private List<DrawnRow> DrawRows(int[] candidates, long first, double total, SeededRandom random)
    {
        var drawn = new List<DrawnRow>();
        for (int slot = 0; slot < Rows; slot++)
        {
            double from = Math.Floor(slot * total / Rows);
            double to = Math.Floor((slot + 1) * total / Rows);
            double chosen = from + Math.Floor(random.NextDouble() * (to - from));

            double own = chosen - first;
            if (own >= 0 && own < candidates.Length)
                drawn.Add(new DrawnRow(slot, candidates[(int)own]));
        }

        return drawn;
    }

    /// <summary>
    /// Each target is its row's residual, with the sample's columns' share of the prediction put back.
    /// </summary>
    private void CopyRows(Fitter fitter, List<DrawnRow> drawn)
    {
        RowLosses rows = fitter.Response.Rows;
        foreach ((int slot, int row) in drawn)
        {
            Targets[slot] = rows.Targets[row] - fitter.Predictions[row];
            Weights[slot] = rows.Weights[row];
        }

        ColumnSubset source = fitter.Job.FewColumnsOf(fitter.Design.View, Columns);
        using var unitVector = new Scratch(Columns.Length);
        using var column = new Scratch(rows.Count);
        for (int k = 0; k < Columns.Length; k++)
        {
            Vectors.Scatter([k], [1], unitVector.Span);
            source.Apply(unitVector.Span, column.Span);

            Span<double> entries = Entries.AsSpan(k * Rows, Rows);
            double coefficient = fitter.Point[Columns[k]];
            foreach ((int slot, int row) in drawn)
            {
                entries[slot] = column.Span[row];
                Targets[slot] += coefficient * entries[slot];
            }
        }
    }

    /// <summary>One of this rank's rows, and its place in the sample.</summary>
    private readonly record struct DrawnRow(int Slot, int Row);
}
