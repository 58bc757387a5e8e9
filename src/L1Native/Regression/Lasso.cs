namespace L1Native;

/// <summary>Penalised regression: the lasso and elastic net, with any <see cref="Loss"/>. The data is neither changed nor copied.</summary>
public static class Lasso
{
    /// <summary>Fits at the given lambda or, by default, at the one that cross-validation finds best.</summary>
    /// <param name="x">One row for each observation, and one column for each feature.</param>
    /// <param name="y">Each row's target.</param>
    /// <param name="options">What to fit, and how.</param>
    /// <exception cref="ArgumentException">The data or an option is invalid.</exception>
    public static FitResult Fit(MatrixOperator x, ReadOnlySpan<double> y, FitOptions? options = null)
    {
        options ??= new();
        using var scope = new ComputeScope(options.Threads, options.Backend);
        (Design design, Loss loss) = Prepare(x, y, options);
        FitJob job = design.Job;
        var fitter = new Fitter(design, new Response(job, loss), options.L1Ratio);
        var search = new StartSearch(fitter);
        double lambdaMax = fitter.FitNullModel(), nullLoss = fitter.LossValue;
        int starts = StartSearch.CountFor(options);
        CrossValidationResult? validation = null;
        double? lambda = options.Lambda ?? options.LambdaRatio * lambdaMax;
        if (lambda is null && lambdaMax > 0)
        {
            double top = starts > 1 ? Math.Max(lambdaMax, search.ConvexLambdaMax()) : lambdaMax;
            validation = new CrossValidation(job, loss, PathWalker.Grid(job, lambdaMax, top)).Run();
        }

        lambda ??= validation?.BestLambda ?? lambdaMax;

        // A search that was cut short still gets its best lambda fitted, or stopping it would lose everything.
        SolveStatus? interruption = job.Deadline.Reason;
        if (interruption is not null && validation is not null) job.Deadline.Extend();
        if (!options.Start.IsEmpty) fitter.StartFrom(options.Start.Span);
        search.Run(lambda.Value, starts, narrowing: true);
        Outcome outcome = fitter.Solve(lambda.Value);
        if ((interruption ?? job.Deadline.Reason) is SolveStatus reason) outcome = outcome with { Status = reason, Certificate = default };
        double explainable = nullLoss - fitter.Response.Rows.LeastSum();
        RegressionModel model = fitter.Model().ToModel(loss, lambda.Value);
        (double explained, IReadOnlyList<int> outliers) = (explainable > 0 ? (nullLoss - fitter.LossValue) / explainable : 0, Outliers(fitter.Part));
        return new(outcome with { Elapsed = job.Deadline.Elapsed }, model)
        {
            LambdaMax = lambdaMax,
            ColumnDeviations = design.Moments.Deviations,
            ExplainedDeviance = explained,
            Outliers = outliers,
            CrossValidation = validation,
        };
    }

    /// <summary>Fits an array of rows, which it copies into one matrix.</summary>
    /// <inheritdoc cref="Fit(MatrixOperator, ReadOnlySpan{double}, FitOptions)"/>
    public static FitResult Fit(IReadOnlyList<double[]> x, ReadOnlySpan<double> y, FitOptions? options = null) => Fit(DenseOperator.FromRows(x), y, options);

    /// <summary>Fits at each of a decreasing sequence of lambdas, from lambdaMax down.</summary>
    /// <inheritdoc cref="Fit(MatrixOperator, ReadOnlySpan{double}, FitOptions)"/>
    public static PathResult Path(MatrixOperator x, ReadOnlySpan<double> y, FitOptions? options = null)
    {
        options ??= new();
        Require.That(options.Lambda is null && options.LambdaRatio is null && options.Start.IsEmpty, "A path takes no single lambda and no start: give its lambdas, or their count.");
        using var scope = new ComputeScope(options.Threads, options.Backend);
        (Design design, Loss loss) = Prepare(x, y, options);
        FitJob job = design.Job;
        var walker = new PathWalker(design, loss);
        double[] lambdas = PathWalker.Grid(job, walker.LambdaMax, walker.LambdaMax);
        var points = new List<PathPoint>();
        SolveStatus status = SolveStatus.Converged;
        do
        {
            points.Add(new(walker.Visit(lambdas[points.Count]), loss, walker.Fitter.Model()));
            if (status == SolveStatus.Converged) status = points[^1].Status;
            options.OnProgress?.Invoke((double)points.Count / lambdas.Length);
        }
        while (points.Count < lambdas.Length && !job.Deadline.HasPassed());

        return new(points, job.Deadline.Reason ?? status, loss)
        {
            LambdaMax = walker.LambdaMax,
            ColumnDeviations = design.Moments.Deviations,
            Work = job.Work.Counts,
            Elapsed = job.Deadline.Elapsed,
        };
    }

    private static (Design Design, Loss Loss) Prepare(MatrixOperator x, ReadOnlySpan<double> y, FitOptions options)
    {
        ArgumentNullException.ThrowIfNull(x);
        var job = FitJob.Create(x, y, options);
        var design = new Design(job, new ColumnMoments(job), options.Standardize);
        return (design, NoiseScale.Complete(design));
    }

    private static List<int> Outliers(CompositePart part)
    {
        var outliers = new List<int>();
        RowLosses rows = part.Rows;
        for (int i = 0; i < rows.Count && rows.Loss.IsRobust; i++)
        {
            if (rows.Weights[i] > 0 && Math.Abs(rows.Targets[i] - part.Z[i]) > 3 * rows.Loss.NoiseScale) outliers.Add(i);
        }

        return outliers;
    }
}
