namespace L1Native;

/// <summary>What a fit does differently on an operator that is known only by its products.</summary>
internal static class MatrixFree
{
    public const string Remedy = "needs a stored matrix: DenseOperator.CopyOf makes one.";

    /// <summary>A deviation under this share of its column's mean is the rounding of a constant.</summary>
    private const double RoundingShare = 1e-13;

    public static void Validate(FitOptions options)
    {
        Require.That(options.Checkpoint is null, $"A checkpoint {Remedy}");
        Require.That(options.Reducer is not { Size: > 1 }, $"A fit across ranks {Remedy}");
    }

    /// <summary>
    /// Where the penalty is not standardised, the deviations only set the solver's units. One estimate then serves all.
    /// </summary>
    public static void MeasureColumns(FitJob job, double[] means, double[] deviations)
    {
        job.Matrix.ApplyAdjoint(job.Weights, means);
        job.Work.CountPass();
        if (!job.Options.Standardize)
            deviations.AsSpan().Fill(TypicalDeviation(job, means));
        else if (job.Matrix.Columns <= job.Matrix.Rows)
            MeasureByColumns(job, means, deviations);
        else
            MeasureByRows(job, means, deviations);

        Require.That(
            double.IsFinite(Vectors.Sum(means) + Vectors.Sum(deviations)),
            "The operator's products must be finite."
        );
        for (int j = 0; j < means.Length && job.Options.Standardize; j++)
            deviations[j] = deviations[j] > RoundingShare * Math.Abs(means[j]) ? deviations[j] : 0;
    }

    /// <summary>The variance of a sum of the columns under random signs is about the sum of their own.</summary>
    private static double TypicalDeviation(FitJob job, double[] means)
    {
        var random = new SeededRandom(job.Options.Seed);
        double[] signs = Array.ConvertAll(means, _ => 2.0 * random.Next(2) - 1);
        double deviation = DeviationOf(job, signs, Vectors.Dot(means, signs)) / Math.Sqrt(signs.Length);
        return deviation > RoundingShare * Vectors.MaxAbs(means) ? deviation : 1;
    }

    private static void MeasureByColumns(FitJob job, double[] means, double[] deviations)
    {
        double[] unit = new double[means.Length];
        for (int j = 0; j < unit.Length; j++)
        {
            unit[j] = 1;
            deviations[j] = DeviationOf(job, unit, means[j]);
            unit[j] = 0;
        }
    }

    private static void MeasureByRows(FitJob job, double[] means, double[] deviations)
    {
        double[] unit = new double[job.Matrix.Rows];
        double[] row = new double[means.Length];
        for (int i = 0; i < unit.Length; i++)
        {
            CountProduct(job);
            unit[i] = 1;
            job.Matrix.ApplyAdjoint(unit, row);
            unit[i] = 0;
            Vectors.AddScaled(-1, means, row);
            Vectors.AddProduct(job.Weights[i], row, row, deviations);
        }

        foreach (ref double deviation in deviations.AsSpan())
            deviation = Math.Sqrt(deviation);
    }

    private static double DeviationOf(FitJob job, double[] combination, double mean)
    {
        CountProduct(job);
        using var column = new Scratch(job.Matrix.Rows);
        job.Matrix.Apply(combination, column.Span);
        Vectors.Scale(1, column.Span, column.Span, -mean);
        return Math.Sqrt(Vectors.Dot(job.Weights, column.Span, column.Span));
    }

    private static void CountProduct(FitJob job)
    {
        if (job.Deadline.HasPassed())
            throw new InterruptedException();
        job.Work.CountPass();
    }
}
