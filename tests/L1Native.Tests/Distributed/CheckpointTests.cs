using L1Native.Tests.Operators;

namespace L1Native.Tests.Distributed;

public sealed class CheckpointTests : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();

    private string FilePath => Path.Combine(folder.FullName, "job.checkpoint");

    public void Dispose() => folder.Delete(recursive: true);

    [Theory]
    [MemberData(nameof(ShardedFitTests.LossesAndMethods), MemberType = typeof(ShardedFitTests))]
    public void APathResumesToTheSameResult(string loss, Method method)
    {
        Sample plain = Job(loss).With(options => options with { Method = method });
        PathResult expected = plain.Path();
        PathResult first = Stopping(plain, 0.3, stopping => stopping.Path());
        var progress = new List<double>();
        PathResult resumed = Saving(plain).With(options => options with { OnProgress = progress.Add }).Path();
        Assert.Equal((SolveStatus.Cancelled, 6, 14), (first.Status, first.Points.Count, progress.Count));
        Assert.Equal(expected.Points.Take(6).Select(Report), resumed.Points.Take(6).Select(Report));
        Sample.AssertClose(Sample.Numbers(expected), Sample.Numbers(resumed), method == Method.Auto ? 1e-5 : 1e-3);

        Assert.Equal(
            first.Points.Select(point => point.DualityGap),
            resumed.Points.Take(6).Select(point => point.DualityGap)
        );

        // A finished checkpoint is the whole answer.
        Assert.Equal(
            Sample.Numbers(resumed),
            Sample.Numbers(
                Saving(plain).With(options => options with { OnProgress = share => Assert.Equal(1, share) }).Path()
            )
        );
    }

    [Theory]
    [MemberData(nameof(ShardedFitTests.Losses), MemberType = typeof(ShardedFitTests))]
    public void CrossValidationResumesToTheSameResult(string loss)
    {
        Sample plain = Job(loss);
        FitResult expected = plain.Fit();
        int finished = Stopping(plain, 0.3, stopping => stopping.Fit()).CrossValidation!.Points.Count;
        var progress = new List<double>();
        FitResult resumed = Saving(plain)
            .With(options => options with { OnProgress = progress.Add, Threads = 2 })
            .Fit();
        Assert.True(progress[0] > finished / 20.0);
        Sample.AssertClose(Sample.Numbers(expected), Sample.Numbers(resumed), 1e-5);
    }

    /// <summary>
    /// Wide data has many local minima, so any memory that the checkpoint lacks would lead to another.
    /// </summary>
    [Fact]
    public void ANonconvexPathResumesOnTheSameBranch()
    {
        for (int seed = 0; seed < 12; seed++)
        {
            File.Delete(FilePath);
            Sample plain = Sample
                .Of("student-t", 40, 60, seed)
                .With(options => options with { PathCount = 30, Loss = Loss.StudentT(0.02), MinRatio = 0.05 });
            Stopping(plain, 0.1 + 0.05 * seed, stopping => stopping.Path());
            Sample.AssertClose(Sample.Numbers(plain.Path()), Sample.Numbers(Saving(plain).Path()), 1e-4);
        }
    }

    [Fact]
    public void AJobThatDiesKeepsItsFirstPointAndNoneThatWasCutShort()
    {
        Sample plain = Job("huber");
        Assert.Equal(
            SolveStatus.TimeLimit,
            Saving(plain).With(options => options with { TimeLimit = TimeSpan.Zero }).Path().Status
        );
        Assert.Throws<TimeoutException>(() =>
            Saving(plain).With(options => options with { OnProgress = _ => throw new TimeoutException() }).Path()
        );
        File.WriteAllText(FilePath + ".partial", "the user's own file");
        var progress = new List<double>();
        PathResult resumed = Saving(plain).With(options => options with { OnProgress = progress.Add }).Path();
        Assert.Equal(19, progress.Count);
        Sample.AssertClose(Sample.Numbers(plain.Path()), Sample.Numbers(resumed), 1e-5);
        Assert.Equal([FilePath, FilePath + ".partial"], Directory.GetFiles(folder.FullName).Order());
        Assert.Equal("the user's own file", File.ReadAllText(FilePath + ".partial"));
    }

    [Fact]
    public void ACheckpointThatFailsLaterCostsOnlyAWarning()
    {
        Sample plain = Job("squared");
        Sample losing = Saving(plain).With(options => options with { OnProgress = _ => ReplaceWithFolder() });
        void ReplaceWithFolder()
        {
            if (File.Exists(FilePath))
                File.Delete(FilePath);
            Directory.CreateDirectory(FilePath);
        }

        PathResult path = losing.Path();
        Directory.Delete(FilePath);
        FitResult fit = losing.Fit();

        Assert.Equal(Sample.Numbers(plain.Path()), Sample.Numbers(path));
        Sample.AssertClose(Sample.Numbers(plain.Fit()), Sample.Numbers(fit), 1e-5);
        Assert.Contains("could not be written", Assert.Single(path.Warnings.Except(plain.Path().Warnings)));
        Assert.Contains(fit.Warnings, warning => warning.Contains("could not be written"));
        Assert.Empty(Directory.GetFiles(folder.FullName));
    }

    /// <summary>Only on Windows does an open file stand in the way.</summary>
    [Fact]
    public void ACheckpointThatIsHeldForAMomentIsStillWritten()
    {
        Sample plain = Job("squared");
        Thread? scanner = null;
        void ScanOnce()
        {
            if (scanner is not null)
                return;

            FileStream held = File.OpenRead(FilePath);
            scanner = new Thread(() =>
            {
                Thread.Sleep(300);
                held.Dispose();
            });
            scanner.Start();
        }

        PathResult path = Saving(plain).With(options => options with { OnProgress = _ => ScanOnce() }).Path();
        scanner!.Join();

        Assert.Equal(plain.Path().Warnings, path.Warnings);
        Saving(plain).With(options => options with { OnProgress = share => Assert.Equal(1, share) }).Path();
    }

    [Fact]
    public void RanksResumeOnOtherShardsAndStorageFromRankZerosFile()
    {
        Sample plain = Job("logistic");
        static Sample Elsewhere(Sample shard, int rank) =>
            rank == 0 ? shard : shard.With(options => options with { Checkpoint = "no/such/folder" });
        Sample moved = Saving(plain) with
        {
            Storage =
            [
                (Layout.Sparse, StorageOrder.RowMajor),
                (Layout.Floats, StorageOrder.RowMajor),
                (Layout.JoinedSparse, StorageOrder.ColumnMajor),
            ],
        };
        FitResult first = Stopping(plain, 0.3, stopping => stopping.Fit([45], Elsewhere));
        FitResult resumed = moved.Fit([10, 30], Elsewhere);
        Assert.Equal(
            first.CrossValidation!.Points,
            resumed.CrossValidation!.Points.Take(first.CrossValidation.Points.Count)
        );
        Sample.AssertClose(Sample.Numbers(plain.Fit()), Sample.Numbers(resumed), 1e-5);

        File.Delete(FilePath);
        Stopping(plain, 0.3, stopping => stopping.Path([0, 45]));
        Sample.AssertClose(Sample.Numbers(plain.Path()), Sample.Numbers(moved.Path([80])), 1e-5);
        Assert.Contains(
            "the target",
            ThreadRanks.Refusal<ArgumentException>(2, reducer =>
                (moved with { Y = [.. plain.Y.Reverse()] }).Shard(reducer, 45).Path()
            )
        );
        Assert.Contains(
            "folder does not exist",
            ThreadRanks.Refusal<IOException>(2, reducer => Elsewhere(moved, 1).Shard(reducer, 45).Path())
        );
    }

    [Fact]
    public void OtherDataOrOptionsAreRefusedAndTheFileIsKept()
    {
        Sample job = Saving(Job("squared"));
        job.Path();
        double[] ramp = [.. Enumerable.Range(1, 90).Select(i => (double)i)];
        Sample Entries(Func<int, int, double, double> change) => job with { X = job.X.MapIndexed(change) };
        Refused(Entries((i, j, value) => i == 89 && j == 9 ? Math.BitIncrement(value) : value).Path, "the features");
        Refused(Entries((i, j, value) => i < 2 && j == 0 ? -value : value).Path, "the features");
        Refused(Entries((i, j, _) => job.X[i < 2 ? 1 - i : i, j]).Path, "the features");
        Refused(Entries((i, j, _) => job.X[i, 11 - j]).Path, "the features");
        Refused((job with { X = job.X.RemoveRow(0), Y = job.Y[1..] }).Path, "the size of the data");
        Refused((job with { Y = [.. job.Y[..^1], 0] }).Path, "the target");
        Refused(job.With(options => options with { Weights = ramp }).Path, "the weights");
        Refused(job.With(options => options with { Offsets = ramp }).Path, "the offsets");
        Refused(
            job.With(options => options with { FoldIndices = Array.ConvertAll(ramp, value => (int)value) }).Path,
            "the folds"
        );
        Refused(job.With(options => options with { PathCount = 21 }).Path, "the number of lambdas");
        Refused(job.With(options => options with { Seed = 1 }).Path, "the seed");
        Refused(job.Fit, "fit or path");
        Refused(job.With(options => options with { Lambda = 1 }).Fit, "needs a path or cross-validation");
    }

    [Fact]
    public void FilesThatAreDamagedNewerOrNoCheckpointAreRefusedAndKept()
    {
        Sample job = Saving(Job("squared"));
        job.Path();
        byte[] good = File.ReadAllBytes(FilePath);
        (byte[], string)[] cases =
        [
            (good[..^1], "damaged"),
            (good[..28], "damaged"),
            ([.. good[..900], (byte)~good[900], .. good[901..]], "damaged"),
            ([.. good[..20], 3, .. good[21..]], "has version 3"),
            (good[1..], "not a checkpoint"),
            ([], "not a checkpoint"),
        ];
        foreach ((byte[] content, string cause) in cases)
        {
            File.WriteAllBytes(FilePath, content);
            Refused(job.Path, cause);
        }

        Refused(job.With(options => options with { Checkpoint = folder.FullName }).Path, "is a folder");
        Refused(job.With(options => options with { Checkpoint = "" }).Path, "path is empty");
    }

    [Fact]
    public void AnEventAtTimeZeroIsToldFromACensoring()
    {
        Sample job = Saving(Job("poisson")).With(options => options with { Loss = Loss.Cox() });
        double[] events = Array.ConvertAll(job.Y, _ => 1.0);
        job.With(options => options with { Events = events }).Path();

        events[Array.IndexOf(job.Y, 0)] = 0;

        Refused(job.With(options => options with { Events = events }).Path, "the events");
    }

    [Fact]
    public void ACurveThatGoesBelowItsRangeResumesThere()
    {
        Sample plain = Job("squared").With(options => options with { MinRatio = null });
        plain = plain with { Y = [.. plain.X.Column(0).Select((x, row) => x + 1e-7 * Math.Sin(row))] };
        FitResult expected = plain.Fit();

        Stopping(plain, 0.9, stopping => stopping.Fit());

        Assert.InRange(expected.CrossValidation!.Points.Count, 21, 40);
        Sample.AssertClose(Sample.Numbers(expected), Sample.Numbers(Saving(plain).Fit()), 1e-6);
    }

    private static Sample Job(string loss) =>
        Sample.Of(loss).With(options => options with { PathCount = 20, MinRatio = 0.03, Folds = 3, Tolerance = 1e-9 });

    private static object Report(PathPoint point) =>
        (
            point.Status,
            point.Objective,
            point.Lambda,
            point.Nonzeros,
            point.Residuals,
            point.Tolerance,
            point.Certificate,
            point.Iterations,
            point.Intercept,
            point.ToModel().Loss.Parameter
        );

    private Sample Saving(Sample sample) => sample.With(options => options with { Checkpoint = FilePath });

    private T Stopping<T>(Sample sample, double share, Func<Sample, T> run)
    {
        using var stop = new CancellationTokenSource();
        void Watch(double done)
        {
            if (done >= share)
                stop.Cancel();
        }

        return run(Saving(sample).With(options => options with { CancellationToken = stop.Token, OnProgress = Watch }));
    }

    private void Refused(Func<object> run, string cause)
    {
        byte[] before = File.ReadAllBytes(FilePath);
        Assert.Contains(cause, Assert.Throws<ArgumentException>(run).Message);
        Assert.Equal(before, File.ReadAllBytes(FilePath));
    }
}
