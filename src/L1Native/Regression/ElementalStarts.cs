namespace L1Native;

/// <summary>
/// Starts from exact fits to random subsets of rows, each as small as can be and so likely to be free of outliers.
/// They are screened on a sample of rows and the leading columns, so their cost does not grow with the data.
/// </summary>
internal sealed class ElementalStarts
{
    private const int MostColumns = 24;
    private const int MostRows = 500;

    private readonly Fitter fitter;
    private readonly SeededRandom random;
    private readonly int[] columns;
    private readonly ArraySegment<double> entries;
    private readonly double[] targets,
        weights;
    private readonly int rows;

    public ElementalStarts(Fitter fitter, SeededRandom random)
    {
        (this.fitter, this.random, columns) = (fitter, random, LeadingColumns(fitter.State));
        CompositePart part = fitter.Part;
        (rows, (int Slot, int Row)[] sample) = SampleRows(part.Rows);
        (entries, targets, weights) = (
            AlignedBuffer.Allocate<double>(rows * columns.Length),
            new double[rows],
            new double[rows]
        );
        var chosen = new WorkingColumns(part.Operator, part.Ranks, part.Work);
        chosen.Add(columns);

        // The other columns keep their coefficients, so their share of each prediction leaves the target.
        foreach ((int slot, int row) in sample)
            (targets[slot], weights[slot]) = (part.Rows.Targets[row] - part.Z[row], part.Rows.Weights[row]);
        using Scratch unit = new(columns.Length),
            column = new(part.Rows.Count);
        for (int k = 0; k < columns.Length; k++)
        {
            Vectors.Scatter([k], [1], unit.Span);
            chosen.Apply(unit.Span, column.Span);
            foreach ((int slot, int row) in sample)
                targets[slot] += part.X[columns[k]] * (entries[k * rows + slot] = column.Span[row]);
        }

        part.Ranks.Sum(entries);
        part.Ranks.Sum(targets);
        part.Ranks.Sum(weights);
        Vectors.Scale(part.Ranks.Sum(Vectors.Sum(part.Rows.Weights)) / Vectors.Sum(weights), weights, weights);
    }

    /// <summary>Whole points from the lowest distinct minima of the sample, if any is lower there than the fitter's own.</summary>
    public List<double[]> Best(int tries, int kept)
    {
        if (columns.Length == 0)
            return [];
        CompositePart whole = fitter.Part;
        var part = new CompositePart(
            new DenseOperator(entries, rows, columns.Length, StorageOrder.ColumnMajor),
            new RowLosses(whole.Rows.Loss, targets, weights, null, default),
            new()
        );
        var solver = new Solver(
            new SolveState(part, new SolverOptions { FirstPhaseOnly = true }, new Deadline(new(), default))
        );
        Vectors.Gather(columns, fitter.State.L1, solver.State.L1);
        if (whole.Ridge.Length > 0)
            part.SetRidge(1, [.. columns.Select(j => whole.Ridge[j])]);
        var found = new List<(double Objective, double[] Point)>();
        double[] start = [.. columns.Select(j => whole.X[j])];
        for (int attempt = 0; attempt <= tries && !fitter.State.Deadline.HasPassed(); attempt++)
        {
            if (attempt > 0 && !FitSubset(start))
                continue;
            part.MoveTo(start);
            double objective = solver
                .Run(Method.Auto, 0, () => 10 * fitter.State.Tolerance, maxIterations: 20, null)
                .Objective;
            if (!found.Exists(other => Math.Abs(other.Objective - objective) <= 1e-6 * objective))
                found.Add((objective, [.. part.X]));
        }

        // A sample can misjudge close minima, so near misses go on too.
        return
        [
            .. found
                .Skip(1)
                .Where(one => one.Objective < 1.02 * found[0].Objective)
                .OrderBy(one => one.Objective)
                .Take(kept)
                .Select(one => Widen(one.Point)),
        ];
    }

    /// <summary>The unpenalised columns, then the largest coefficients, then the steepest gradients.</summary>
    private static int[] LeadingColumns(SolveState state)
    {
        int[] order = Identity.Order(state.X.Length).ToArray();
        double[] keys =
        [
            .. order.Select(j =>
                state.L1[j] == 0
                    ? double.NegativeInfinity
                    : -Math.Abs(state.X[j]) - 1e-6 * Math.Abs(state.Gradient[j]) / state.L1[j]
            ),
        ];
        int count = Math.Min(order.Length, MostColumns);
        OrderStatistics.Partition(keys, order, count);
        return order[..count];
    }

    /// <summary>The size of a random sample of the rows with weight, and those of it that this rank holds.</summary>
    private (int, (int Slot, int Row)[]) SampleRows(RowLosses losses)
    {
        int[] own = [.. Enumerable.Range(0, losses.Count).Where(i => losses.Weights[i] > 0)];
        double[] counts = new double[losses.Ranks.Size];
        counts[losses.Ranks.Rank] = own.Length;
        losses.Ranks.Sum(counts);
        double total = Vectors.Sum(counts),
            before = Vectors.Sum(counts.AsSpan(0, losses.Ranks.Rank));
        int size = (int)Math.Min(total, MostRows);
        var sample = new List<(int, int)>();
        for (int slot = 0; slot < size; slot++)
        {
            // One from each of equal stretches, so none is drawn twice.
            double first = Math.Floor(slot * total / size),
                index =
                    first + Math.Floor(random.NextDouble() * (Math.Floor((slot + 1) * total / size) - first)) - before;
            if (index >= 0 && index < own.Length)
                sample.Add((slot, own[(int)index]));
        }

        return (size, [.. sample]);
    }

    /// <summary>Least squares on as many random rows as there are columns, with a ridge for those that they leave undetermined.</summary>
    private bool FitSubset(Span<double> point)
    {
        int n = columns.Length;
        using Scratch gram = new(n * n),
            row = new(n);
        gram.Span.Clear();
        point.Clear();
        foreach (int i in random.Sample(rows, Math.Min(n, rows)))
        {
            for (int k = 0; k < n; k++)
                row.Span[k] = entries[k * rows + i];
            for (int k = 0; k < n; k++)
                Vectors.AddScaled(row.Span[k], row.Span, gram.Span[(k * n)..]);
            Vectors.AddScaled(targets[i], row.Span, point);
        }

        var factor = new CholeskyFactor();
        row.Span.Fill(1e-6);
        if (!factor.Extend(gram.Span, n, Identity.Order(n), row.Span))
            return false;
        factor.Solve(point);
        return true;
    }

    private double[] Widen(double[] point)
    {
        double[] whole = [.. fitter.Part.X];
        for (int k = 0; k < columns.Length; k++)
            whole[columns[k]] = point[k];
        return whole;
    }
}
