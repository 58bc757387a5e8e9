using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// Walks every fold down the same lambdas, a few at a time and in parallel, until the held-out score has clearly passed its minimum.
/// A fold gives its held-out rows no weight, so nothing is copied, and it standardises for itself.
/// </summary>
internal sealed class CrossValidation(FitJob job, Loss loss, double[] lambdas, Checkpoint? checkpoint)
{
    private const int Batch = 5;

    /// <summary>How many lambdas in a row must score over a standard error above the best.</summary>
    private const int Patience = 10;

    private readonly FoldAssignment folds = new(job);
    private readonly List<CrossValidationPoint> curve = [.. checkpoint?.Progress.Curve ?? []];
    private readonly double[][] predictions = [.. Enumerable.Range(0, Batch).Select(_ => new double[job.Matrix.Rows])];
    private PathWalker?[] walkers = [];
    private Outcome[,] outcomes = new Outcome[0, 0];
    private int claimed;

    /// <summary>Null if the call was stopped before any lambda was scored.</summary>
    public CrossValidationResult? Run()
    {
        (walkers, outcomes) = (new PathWalker?[folds.Count], new Outcome[Batch, folds.Count]);
        SolveStatus status = checkpoint?.Progress.Status ?? SolveStatus.Converged;
        while (curve.Count < lambdas.Length && !HasPassedMinimum())
        {
            // Ranks must meet in one order, so there the folds take turns and each uses all the threads.
            var batch = new BatchJob(this, Math.Min(Batch, lambdas.Length - curve.Count));
            claimed = 0;
            ThreadTeam.Run(ref batch, job.Ranks.AreMany ? 1 : Math.Min(ComputeScope.Threads, folds.Count));
            if (job.Deadline.HasPassed()) break;
            for (int k = 0; k < batch.Count; k++)
            {
                double nonzeros = 0;
                for (int fold = 0; fold < folds.Count; fold++)
                {
                    nonzeros += outcomes[k, fold].Nonzeros;
                    if (status == SolveStatus.Converged) status = outcomes[k, fold].Status;
                }

                (double score, double error) = Score(predictions[k]);
                curve.Add(new(lambdas[curve.Count], score, error, nonzeros / folds.Count));
            }

            checkpoint?.Record(curve, status, loss, walkers);
            job.Options.OnProgress?.Invoke((double)curve.Count / lambdas.Length);
        }

        checkpoint?.Save(atOnce: true);
        foreach (PathWalker? walker in walkers) job.Work.Add(walker?.Fitter.Design.Job.Work ?? new());
        return curve.Count == 0 ? null : new(curve, folds.Count, job.Deadline.Reason ?? status);
    }

    private bool HasPassedMinimum()
    {
        if (!job.Options.Lambdas.IsEmpty || curve.Count < Math.Max(Patience + 1, lambdas.Length / 3)) return false;
        CrossValidationPoint best = curve.MinBy(point => point.Score);
        return curve.TakeLast(Patience).All(point => point.Score > best.Score + best.StandardError);
    }

    private PathWalker CreateWalker(int fold)
    {
        double[] weights = [.. job.Weights];
        for (int i = 0; i < weights.Length; i++) weights[i] = folds.Folds[i] == fold ? 0 : weights[i];
        FitJob training = job.With(weights, job.Options with { OnIteration = null });
        var walker = new PathWalker(new Design(training, new ColumnMoments(training), job.Options.Standardize), loss);
        if (curve.Count > 0) walker.Resume(checkpoint!.Progress.Positions[fold], curve.Count);
        return walker;
    }

    [MethodImpl(Simd.Hot)]
    private void Advance(int fold, int count)
    {
        PathWalker walker = walkers[fold] ??= CreateWalker(fold);
        for (int k = 0; k < count && !job.Deadline.HasPassed(); k++)
        {
            outcomes[k, fold] = walker.Visit(lambdas[curve.Count + k]);
            Fitter fitter = walker.Fitter;
            bool compressed = fitter.Part.Operator != fitter.Design.View;
            using var recomputed = new Scratch(compressed ? job.Matrix.Rows : 0);
            if (compressed) fitter.Design.View.Apply(fitter.Part.X, recomputed.Span);
            ReadOnlySpan<double> z = compressed ? recomputed.Span : fitter.Part.Z;
            for (int i = 0; i < z.Length; i++)
            {
                if (folds.Folds[i] == fold) predictions[k][i] = fitter.Response.Centre + fitter.Response.Unit * z[i];
            }
        }
    }

    /// <summary>The mean loss of the held-out predictions, and its standard error over the folds.</summary>
    private (double Score, double Error) Score(double[] z)
    {
        double[] targets = job.Targets, scores = new double[folds.Count];
        if (loss.Degree is not null) Vectors.AddScaled(1, job.Options.Offsets.Span, z);
        if (loss.IsRobust)
        {
            Vectors.Subtract(z, targets, z);
            double cap = job.Statistics.RobustDeviation(z) is > 0 and var deviation ? 3 * deviation : double.PositiveInfinity;
            for (int i = 0; i < z.Length; i++) z[i] = targets[i] + Math.Clamp(z[i], -cap, cap);
        }

        using var values = new Scratch(z.Length);
        loss.Values(new(targets, job.Weights), z, values.Span);
        for (int i = 0; i < z.Length; i++) scores[Math.Max(0, folds.Folds[i])] += values.Span[i];
        job.Ranks.Sum(scores);
        double mean = Vectors.Sum(scores), variance = 0;
        for (int fold = 0; fold < scores.Length; fold++) variance += folds.Shares[fold] * Math.Pow(scores[fold] / folds.Shares[fold] - mean, 2);
        return (mean, Math.Sqrt(variance / (folds.Count - 1)));
    }

    private readonly record struct BatchJob(CrossValidation Owner, int Count) : IParallelJob
    {
        public void Run(int part, int parts)
        {
            using var scope = new ComputeScope(ComputeScope.Threads / parts, ComputeScope.Backend);
            for (int fold; (fold = Interlocked.Increment(ref Owner.claimed) - 1) < Owner.folds.Count;) Owner.Advance(fold, Count);
        }
    }
}
