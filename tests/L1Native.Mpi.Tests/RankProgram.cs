using System.Text.Json;

namespace L1Native.Mpi.Tests;

internal sealed record Answer(string Case, SolveStatus Status, CertificateKind Certificate, double Objective);

/// <summary>What each rank runs in the library's tests. A failed assertion fails the job.</summary>
internal static class RankProgram
{
    /// <summary>Every loss and solver at one lambda, and every loss on a path and in cross-validation.</summary>
    public static IEnumerable<Answer> Solve(IReducer? reducer)
    {
        Range rows = Data.Shard(reducer?.Rank ?? 0, reducer?.Size ?? 1);
        MatrixOperator x = DenseOperator.FromRows(Data.X[rows]);
        if (reducer?.Rank == 2)
            x = SparseOperator.CopyOf(x);
        foreach (string loss in (string[])["squared", "logistic", "poisson", "huber", "student-t"])
        {
            double[] y = Data.Y(loss)[rows];
            var options = new FitOptions
            {
                Loss = Loss.FromName(loss),
                Reducer = reducer,
                Threads = 1,
                Tolerance = 1e-10,
                PathCount = 6,
                MinRatio = 0.02,
                Folds = 3,
            };
            Answer Named(string name, SolveReport report) =>
                new($"{loss} {name}", report.Status, report.Certificate.Kind, report.Objective);
            foreach (Method method in Enum.GetValues<Method>())
            {
                double tolerance = method == Method.Auto ? 1e-10 : 1e-6;
                FitOptions atOneLambda = options with { Method = method, LambdaRatio = 0.1, Tolerance = tolerance };
                yield return Named($"{method}", Lasso.Fit(x, y, atOneLambda));
            }

            yield return Named("cross-validation", Lasso.Fit(x, y, options));
            foreach (PathPoint point in Lasso.Path(x, y, options).Points)
                yield return Named("path", point);
        }
    }

    private static int Main(string[] arguments)
    {
        MpiJob ended = MpiJob.Run(job =>
        {
            if (arguments is ["throw"] && job.Rank == 1)
                throw new InvalidDataException("Rank 1 gives up.");
            if (arguments is ["abort"] && job.Rank == 1)
                job.Abort(7);
            CheckCollectives(job);
            File.WriteAllText($"answers-{job.Rank}.json", JsonSerializer.Serialize(Solve(job)));
            return job;
        });
        Assert.Throws<InvalidOperationException>(() => ended.Sum([1]));
        Assert.Throws<InvalidOperationException>(() => MpiJob.Run(job => 0));
        return 0;
    }

    private static void CheckCollectives(MpiJob job)
    {
        int rank = job.Rank;
        int last = job.Size - 1;
        double[] sums = [.. Enumerable.Range(0, 100_000).Select(i => (double)i * (rank + 1))];
        job.Sum(sums);
        job.Sum([]);
        Assert.Equal(Enumerable.Range(0, 100_000).Select(i => i * job.Size * (job.Size + 1) / 2.0), sums);
        double[] maxima =
        [
            rank,
            -1.5 - rank,
            rank - 5.0,
            rank == 0 ? double.NaN : 1,
            rank == last ? double.NaN : 1,
            double.NegativeInfinity,
            rank == 0 ? 0.0 : -0.0,
        ];
        job.Max(maxima);
        Assert.Equal([last, -1.5, last - 5.0, double.NaN, double.NaN, double.NegativeInfinity, 0], maxima);
        Assert.False(double.IsNegative(maxima[^1]));
        Assert.Equal((3, 800_056), (job.Reductions, job.ReducedBytes));
        static byte[] Message(int from) => [.. Enumerable.Repeat((byte)from, 5000 * from)];
        Assert.Equal(Enumerable.Range(0, job.Size).Select(Message), job.AllGather(Message(rank)));
    }
}
