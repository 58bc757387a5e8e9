namespace L1Native;

/// <summary>Scores the folds' models on the rows that they held out, for a batch of lambdas. Folds may record at the same time.</summary>
internal sealed class HeldOutScores
{
    private readonly FitJob job;
    private readonly Design design;
    private readonly Loss loss;
    private readonly FoldAssignment folds;

    /// <summary>All the rows in compressed form, where that pays. A fold's held-out loss is then the whole loss less its own.</summary>
    private readonly (Response Response, RowCompression Rows)? whole;

    /// <summary>For each lambda of the batch: each row's held-out prediction or, with compressed rows, each fold's weighted loss.</summary>
    private readonly double[][] records;

    public HeldOutScores(Design design, Loss loss, FoldAssignment folds, int batch)
    {
        (job, this.design, this.loss, this.folds) = (design.Job, design, loss, folds);
        var response = new Response(job, loss);
        if (RowCompression.TryCreate(design, response) is RowCompression compression)
            whole = (response, compression);
        records = new double[batch][];
        for (int k = 0; k < batch; k++)
            records[k] = new double[whole is null ? job.Matrix.Rows : folds.Count];
    }

    /// <summary>Whether the folds may compress their rows too, and so keep no predictions.</summary>
    public bool AllowsCompression => whole is not null;

    public void Record(int k, int fold, Fitter fitter)
    {
        if (whole is (Response response, RowCompression rows))
        {
            RegressionModel model = fitter.Model().ToModel(loss, 0);
            using Scratch point = new(rows.Rows.Count),
                z = new(rows.Rows.Count);
            design.ToPoint([.. model.Coefficients, model.Intercept], response.Unit, response.Centre, point.Span);
            rows.Operator.Apply(point.Span, z.Span);
            double all = (rows.Rows.Sum(z.Span) + rows.Constant) * response.ValueUnit,
                own = fitter.LossValue * fitter.Response.ValueUnit;
            records[k][fold] = Math.Max(0, all - (1 - folds.Shares[fold]) * own);
            return;
        }

        (int[] foldOf, double[] predictions, double[] fitted, double centre, double unit) = (
            folds.Folds,
            records[k],
            fitter.Part.Z,
            fitter.Response.Centre,
            fitter.Response.Unit
        );
        for (int at = 0, next; (next = foldOf.AsSpan(at).IndexOf(fold)) >= 0; at += next + 1)
            predictions[at + next] = centre + unit * fitted[at + next];
    }

    /// <summary>The mean held-out loss, and its standard error over the folds.</summary>
    public (double Score, double Error) Score(int k)
    {
        double[] sums = whole is null ? SumByFold(records[k]) : records[k];
        double mean = Vectors.Sum(sums),
            variance = 0;
        for (int fold = 0; fold < sums.Length; fold++)
            variance += folds.Shares[fold] * Math.Pow(sums[fold] / folds.Shares[fold] - mean, 2);
        return (mean, Math.Sqrt(variance / (folds.Count - 1)));
    }

    private double[] SumByFold(double[] z)
    {
        double[] targets = job.Targets,
            sums = new double[folds.Count];
        if (loss.Degree is not null)
            Vectors.AddScaled(1, job.Options.Offsets.Span, z);
        if (loss.IsRobust)
        {
            Vectors.Subtract(z, targets, z);
            double cap = job.Statistics.RobustDeviation(z) is > 0 and var deviation
                ? 3 * deviation
                : double.PositiveInfinity;
            for (int i = 0; i < z.Length; i++)
                z[i] = targets[i] + Math.Clamp(z[i], -cap, cap);
        }

        using var values = new Scratch(z.Length);
        loss.Values(new(targets, job.Weights), z, values.Span);
        for (int i = 0; i < z.Length; i++)
            sums[Math.Max(0, folds.Folds[i])] += values.Span[i];
        job.Ranks.Sum(sums);
        return sums;
    }
}
