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
        options = Agree(x, options, isPath: false);
        using var scope = new ComputeScope(options.Threads, options.Backend);
        (Design design, Loss loss, Checkpoint? checkpoint) = Prepare(x, y, options, isPath: false);
        FitJob job = design.Job;
        var fitter = new Fitter(design, new Response(job, loss), options.L1Ratio);
        var search = new StartSearch(fitter);
        double lambdaMax = fitter.FitNullModel(),
            nullLoss = fitter.LossValue;
        int starts = StartSearch.CountFor(options);
        CrossValidationResult? validation = null;
        double? lambda = options.Lambda ?? options.LambdaRatio * lambdaMax;
        if (lambda is null && lambdaMax > 0)
        {
            double top = starts > 1 ? Math.Max(lambdaMax, search.ConvexLambdaMax()) : lambdaMax;
            validation = new CrossValidation(design, loss, PathWalker.Grid(job, top), checkpoint).Run();
        }

        lambda ??= validation?.BestLambda ?? lambdaMax;

        // A search that was cut short still gets its best lambda fitted, or stopping it would lose everything.
        SolveStatus? interruption = job.Deadline.Reason;
        if (interruption is not null && validation is not null)
            job.Deadline.Extend();
        if (!options.Start.IsEmpty)
            fitter.StartFrom(options.Start.Span);
        search.Run(lambda.Value, starts, narrowing: true);
        Outcome outcome = fitter.Solve(lambda.Value);
        if ((interruption ?? job.Deadline.Reason) is SolveStatus reason)
            outcome = outcome with { Status = reason, Certificate = default };
        double explainable = nullLoss - fitter.LeastLoss;
        RegressionModel model = fitter.Model().ToModel(loss, lambda.Value);
        (double explained, IReadOnlyList<int> outliers) = (
            explainable > 0 ? (nullLoss - fitter.LossValue) / explainable : 0,
            Outliers(fitter.Part)
        );
        return new(outcome with { Elapsed = job.Deadline.Elapsed }, model)
        {
            LambdaMax = lambdaMax,
            ColumnDeviations = design.Moments.Deviations,
            ExplainedDeviance = explained,
            Outliers = outliers,
            CrossValidation = validation,
        };
    }

    /// <summary>Fits an array of equally long rows.</summary>
    /// <inheritdoc cref="Fit(MatrixOperator, ReadOnlySpan{double}, FitOptions)"/>
    public static FitResult Fit(IReadOnlyList<double[]> x, ReadOnlySpan<double> y, FitOptions? options = null)
    {
        DenseOperator matrix;
        try
        {
            matrix = DenseOperator.FromRows(x);
        }
        catch (ArgumentException error) when (options?.Reducer is not null)
        {
            new Ranks(options.Reducer).Check(() => throw error); // The other ranks are at their first check.
            throw;
        }

        return Fit(matrix, y, options);
    }

    /// <summary>Fits at each of a decreasing sequence of lambdas, from lambdaMax down.</summary>
    /// <inheritdoc cref="Fit(MatrixOperator, ReadOnlySpan{double}, FitOptions)"/>
    public static PathResult Path(MatrixOperator x, ReadOnlySpan<double> y, FitOptions? options = null)
    {
        options = Agree(x, options, isPath: true);
        Require.That(
            options.Lambda is null && options.LambdaRatio is null && options.Start.IsEmpty,
            "A path takes no single lambda and no start: give its lambdas, or their count."
        );
        using var scope = new ComputeScope(options.Threads, options.Backend);
        (Design design, Loss loss, Checkpoint? checkpoint) = Prepare(x, y, options, isPath: true);
        FitJob job = design.Job;
        var walker = new PathWalker(design, loss);
        double[] lambdas = PathWalker.Grid(job, walker.LambdaMax);
        List<PathPoint> points = [.. checkpoint?.Progress.Points ?? []];
        if (points.Count > 0)
            walker.Resume(checkpoint!.Progress.Positions[0], points.Count);
        while (points.Count < lambdas.Length && (points.Count == 0 || !job.Deadline.HasPassed()))
        {
            points.Add(new(walker.Visit(lambdas[points.Count]), loss, walker.Fitter.Model()));
            checkpoint?.Record(points[^1], loss, walker);
            options.OnProgress?.Invoke((double)points.Count / lambdas.Length);
        }

        checkpoint?.Save(atOnce: true);
        SolveStatus status = points.Find(point => point.Status != SolveStatus.Converged)?.Status
            ?? SolveStatus.Converged;
        return new(points, job.Deadline.Reason ?? status, loss)
        {
            LambdaMax = walker.LambdaMax,
            ColumnDeviations = design.Moments.Deviations,
            Work = job.Work.Counts,
            Elapsed = job.Deadline.Elapsed,
        };
    }

    private static FitOptions Agree(MatrixOperator x, FitOptions? options, bool isPath) =>
        options?.Reducer is { Size: > 1 } ? Agreement.OnOptions(x, options, isPath) : options ?? new();

    private static (Design Design, Loss Loss, Checkpoint? Checkpoint) Prepare(
        MatrixOperator x,
        ReadOnlySpan<double> y,
        FitOptions options,
        bool isPath
    )
    {
        ArgumentNullException.ThrowIfNull(x);
        var job = FitJob.Create(x, y, options);
        var design = new Design(job, new ColumnMoments(job), options.Standardize);
        Checkpoint? checkpoint = options.Checkpoint is null ? null : new(options.Checkpoint, job, isPath);
        return (design, checkpoint?.Progress.Loss ?? NoiseScale.Complete(design), checkpoint);
    }

    private static List<int> Outliers(CompositePart part)
    {
        var outliers = new List<int>();
        RowLosses rows = part.Rows;
        for (int i = 0; i < rows.Count && rows.Loss.IsRobust; i++)
        {
            if (rows.Weights[i] > 0 && Math.Abs(rows.Targets[i] - part.Z[i]) > 3 * rows.Loss.NoiseScale)
                outliers.Add(i);
        }

        return outliers;
    }
}
