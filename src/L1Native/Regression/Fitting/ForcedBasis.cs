namespace L1Native;

/// <summary>
/// Replaces the unpenalised columns that nearly depend on others, as raw powers of a year do, by their parts that are
/// orthogonal to those. No penalty sees the change, so the fit is the same, but a Gram matrix can now resolve it.
/// </summary>
internal sealed class ForcedBasis
{
    /// <summary>A column is replaced if less than this share of it is independent of those before it.</summary>
    private const double LeastPivot = 3e-3;

    /// <summary>
    /// A smaller part, beside the terms that cancelled to leave it, is rounding: the column is dependent.
    /// </summary>
    private const double RoundingShare = 4e-15;

    /// <summary>Each projection leaves some rounding of what it removed, and the next takes that away.</summary>
    private const int Projections = 3;

    /// <summary>The columns are not examined if their Gram matrix would take more multiply-adds than this.</summary>
    private const double MostWork = 1e10;

    private readonly FitJob job;

    /// <summary>The forced columns, centred as the design has them and of unit size.</summary>
    private readonly ColumnTerm[] terms;
    private readonly ColumnSubset columns;

    /// <summary>The places among the terms of the columns that stay, whose Gram matrix has been factorised.</summary>
    private readonly List<int> kept = [];
    private readonly CholeskyFactor factor = new();
    private readonly List<Replacement> replacements = [];

    private ForcedBasis(FitJob job, ColumnTerm[] terms)
    {
        this.job = job;
        this.terms = terms;
        columns = job.AllColumnsOf(new OperatorView(job.Matrix, terms));
    }

    /// <summary>Null if no column needs to be replaced.</summary>
    public static ForcedBasis? Of(Design design)
    {
        FitJob job = design.Job;
        ColumnTerm[] terms = ListForced(design);
        double work = terms.Length * Math.Min(job.Shape.StoredEntries, terms.Length * job.Shape.TotalRows);
        bool canExamine = job.Stored is not null && work <= MostWork && terms.Length <= ColumnSubset.GramLimit;
        if (terms.Length < 2 || terms.Length >= job.Shape.WeightedRows || !canExamine)
            return null;

        var basis = new ForcedBasis(job, terms);
        foreach (int place in basis.KeepIndependent())
            basis.Orthogonalise(place);
        return basis.replacements.Count > 0 ? basis : null;
    }

    /// <summary>The job on the new columns, with any start in their terms.</summary>
    public FitJob CreateJob()
    {
        double[] start = job.Options.Start.ToArray();
        bool hasIntercept = start.Length > job.Matrix.Columns;
        for (int k = replacements.Count - 1; k >= 0 && start.Length > 0; k--)
        {
            (int place, _, double[] mixture) = replacements[k];
            double coefficient = start[terms[place].Source] / (mixture[place] * terms[place].Scale);
            double constant = AddMixture(-coefficient, mixture, start);
            start[terms[place].Source] = coefficient;
            if (hasIntercept)
                start[^1] += constant;
        }

        MatrixOperator matrix = job.Stored!.WithColumns(
            replacements.ToDictionary(
                replacement => terms[replacement.Place].Source,
                replacement => replacement.Entries
            )
        );
        return job.With(job.Options with { Start = start }, matrix);
    }

    /// <summary>The same predictions from the caller's own columns.</summary>
    public SparseModel Restore(SparseModel model)
    {
        double[] coefficients = Vectors.Expand(model.Indices, model.Values, model.Intercepts.Length * model.Columns);
        double[] intercepts = [.. model.Intercepts];
        for (int output = 0; output < intercepts.Length; output++)
        {
            // A mixture has only earlier replaced columns in it, and those have been restored by its turn.
            Span<double> own = coefficients.AsSpan(output * model.Columns, model.Columns);
            foreach ((int place, _, double[] mixture) in replacements)
            {
                double coefficient = own[terms[place].Source];
                own[terms[place].Source] = 0;
                intercepts[output] += AddMixture(coefficient, mixture, own);
            }
        }

        (int[] indices, double[] values) = Position.Of(coefficients);
        return model with { Intercepts = intercepts, Indices = indices, Values = values };
    }

    /// <summary>About how far a restored model's predictions are off, since its large terms cancel.</summary>
    public double RoundingOf(SparseModel restored)
    {
        const double Roundoff = 1.0 / (1L << 53);
        Dictionary<int, double> sizes = terms.ToDictionary(
            term => term.Source,
            term => double.Hypot(term.Centre, 1 / term.Scale)
        );
        return Roundoff
            * restored
                .Indices.Zip(restored.Values, (index, value) =>
                    Math.Abs(value) * sizes.GetValueOrDefault(index % restored.Columns)
                )
                .Sum();
    }

    /// <summary>At lambda 0, every column is forced. One with a bound cannot be mixed with others.</summary>
    private static ColumnTerm[] ListForced(Design design)
    {
        FitOptions options = design.Job.Options;
        var bounds = new Bounds(options);
        bool isUnpenalised = (options.Lambda ?? options.LambdaRatio) == 0;
        var forced = new List<ColumnTerm>();
        for (int k = 0; k < design.Features; k++)
        {
            if (design.L1Factors[k] != 0 && !isUnpenalised)
                continue;

            ColumnTerm term = design.View.Terms[k];
            double size = double.Hypot(
                design.Moments.Deviations[term.Source],
                design.Moments.Means[term.Source] - term.Centre
            );
            if (double.IsInfinity(bounds.Lower(term.Source)) && double.IsInfinity(bounds.Upper(term.Source)))
                forced.Add(term with { Scale = 1 / size });
        }

        return [.. forced];
    }

    /// <summary>
    /// Factorises the Gram matrix a column at a time, and returns the columns that it had to pass over.
    /// </summary>
    private List<int> KeepIndependent()
    {
        int count = terms.Length;
        using var gram = new Scratch(count * count);
        columns.Gram(0, job.Weights, gram.Span, count);
        kept.AddRange(factor.KeepIndependent(gram.Span, count, LeastPivot, shift: Math.Pow(LeastPivot, 4)));
        return [.. Enumerable.Range(0, count).Except(kept)];
    }

    /// <summary>Gram-Schmidt on the rows themselves, which keeps the digits that a Gram matrix loses.</summary>
    private void Orthogonalise(int place)
    {
        double[] mixture = new double[terms.Length];
        double[] entries = new double[job.Matrix.Rows];
        mixture[place] = 1;
        columns.Apply(mixture, entries);
        for (int projection = 0; projection < Projections; projection++)
        {
            RemoveKept(entries, mixture);
            foreach (Replacement earlier in replacements)
            {
                double overlap = job.Ranks.Sum(Vectors.Dot(job.Weights, earlier.Entries, entries));
                Vectors.AddScaled(-overlap, earlier.Entries, entries);
                Vectors.AddScaled(-overlap, earlier.Mixture, mixture);
            }
        }

        double size = job.Statistics.RootMeanSquare(entries);
        double cancelled = terms
            .Zip(mixture, (term, share) => Math.Abs(share) * double.Hypot(1, term.Centre * term.Scale))
            .Sum();
        if (size <= RoundingShare * cancelled)
            return;

        Vectors.Scale(1 / size, entries, entries);
        Vectors.Scale(1 / size, mixture, mixture);
        replacements.Add(new Replacement(place, entries, mixture));
    }

    private void RemoveKept(double[] entries, double[] mixture)
    {
        using var onRows = new Scratch(entries.Length);
        using var onColumns = new Scratch(terms.Length);
        using var onKept = new Scratch(kept.Count);
        Vectors.Multiply(job.Weights, entries, onRows.Span);
        columns.ApplyAdjoint(onRows.Span, onColumns.Span);
        Vectors.Gather([.. kept], onColumns.Span, onKept.Span);
        factor.Solve(onKept.Span);

        Vectors.Scatter([.. kept], onKept.Span, onColumns.Span);
        columns.Apply(onColumns.Span, onRows.Span);
        Vectors.AddScaled(-1, onRows.Span, entries);
        Vectors.AddScaled(-1, onColumns.Span, mixture);
    }

    /// <summary>
    /// Adds a multiple of a mixture to coefficients in the data's units, and returns what the intercept gains.
    /// </summary>
    private double AddMixture(double multiple, double[] mixture, Span<double> coefficients)
    {
        double constant = 0;
        for (int place = 0; place < terms.Length; place++)
        {
            double added = multiple * mixture[place] * terms[place].Scale;
            coefficients[terms[place].Source] += added;
            constant -= added * terms[place].Centre;
        }

        return constant;
    }

    /// <summary>A new column.</summary>
    /// <param name="Place">The place among the terms of the one that it replaces.</param>
    /// <param name="Entries">Its entries in this process's rows.</param>
    /// <param name="Mixture">The multiple of each term in it.</param>
    private sealed record Replacement(int Place, double[] Entries, double[] Mixture);
}
