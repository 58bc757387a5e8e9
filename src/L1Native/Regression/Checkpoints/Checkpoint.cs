using System.Diagnostics;

namespace L1Native;

/// <summary>
/// Keeps a job's <see cref="Progress"/> in a file. All ranks make the same calls, but only rank 0 touches the file, so
/// they need no shared disk.
/// </summary>
internal sealed class Checkpoint
{
    /// <summary>
    /// A write waits until the job has run this many times as long as the last one took, which caps their share of its
    /// time.
    /// </summary>
    private const int WorkPerWrite = 50;

    private readonly CheckpointFile file;
    private readonly Ranks ranks;
    private long nextWriteTime;
    private bool hasUnsavedProgress;

    private Checkpoint(CheckpointFile file, Ranks ranks, Progress progress)
    {
        this.file = file;
        this.ranks = ranks;
        Progress = progress;
    }

    public Progress Progress { get; }

    /// <summary>
    /// On rank 0, says so if the latest write failed. That costs only the chance to resume, so the job goes on.
    /// </summary>
    public string[] Warnings { get; private set; } = [];

    private bool OwnsFile => ranks.Rank == 0;

    /// <summary>Resumes the file, or creates it at once, so that a bad path is found before any work is done.</summary>
    public static Checkpoint Open(string path, FitJob job, JobKind kind)
    {
        var file = new CheckpointFile(path);
        byte[] content = ReadForAll(file, job.Ranks);
        NamedDigest[] fingerprint = [.. Settings.Of(job.Options, kind), .. DataDigest.Of(job)];

        if (content.Length == 0)
        {
            var created = new Checkpoint(file, job.Ranks, new Progress(fingerprint));
            created.ranks.Check(created.WriteFirst);
            return created;
        }

        Progress saved = ProgressReader.Read(content, job);
        saved.Version = (int)-job.Ranks.Max(-file.Version);
        bool IsRecorded(NamedDigest digest) => saved.Version > 1 || digest.Name != DataDigest.Events;
        RequireSameJob(file, Array.FindAll(fingerprint, IsRecorded), saved.Fingerprint);
        saved.Fingerprint = fingerprint;
        return new Checkpoint(file, job.Ranks, saved);
    }

    /// <summary>Notes a path's newest point.</summary>
    public void RecordPoint(PathPoint point, Loss loss, Position position)
    {
        Progress.Points.Add(point);
        Record(loss, [position]);
    }

    /// <summary>Notes a cross-validation whose folds have all reached the end of the curve.</summary>
    public void RecordCurve(List<CrossValidationPoint> curve, SolveStatus status, Loss loss, Position[] positions)
    {
        Progress.Curve = [.. curve];
        Progress.Status = status;
        Record(loss, positions);
    }

    /// <summary>Writes whatever is unsaved, without waiting for a write to be due.</summary>
    public void Save() => ranks.Check(WriteUnsaved);

    private static byte[] ReadForAll(CheckpointFile file, Ranks ranks)
    {
        byte[] content = [];
        ranks.Check(() =>
        {
            if (ranks.Rank == 0)
                content = file.Read();
        });
        return ranks.Broadcast(content, root: 0);
    }

    private static void RequireSameJob(CheckpointFile file, NamedDigest[] current, NamedDigest[] saved)
    {
        NamedDigest[] differences = [.. current.Except(saved), .. saved.Except(current)];
        if (differences.Length > 0)
            throw file.Refusal($"comes from other data or options: they differ in {differences[0].Name}");
    }

    private void Record(Loss loss, Position[] positions)
    {
        Progress.Loss = loss;
        Progress.Positions = positions;
        hasUnsavedProgress = true;
        ranks.Check(WriteIfDue);
    }

    /// <summary>This write holds no result, so it does not put off the next.</summary>
    private void WriteFirst()
    {
        if (OwnsFile)
            file.Write(ProgressWriter.Write(Progress));
    }

    private void WriteIfDue()
    {
        if (Stopwatch.GetTimestamp() >= nextWriteTime)
            WriteUnsaved();
    }

    private void WriteUnsaved()
    {
        if (!OwnsFile || !hasUnsavedProgress)
            return;

        long start = Stopwatch.GetTimestamp();
        try
        {
            file.Write(ProgressWriter.Write(Progress));
            hasUnsavedProgress = false;
            Warnings = [];
        }
        catch (IOException error)
        {
            Warnings = [$"{error.Message} The result is not affected, but the file lacks the latest lambdas."];
        }

        long end = Stopwatch.GetTimestamp();
        nextWriteTime = end + WorkPerWrite * (end - start);
    }
}
