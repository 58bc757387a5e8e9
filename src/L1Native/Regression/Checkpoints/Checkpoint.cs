using System.Diagnostics;

namespace L1Native;

/// <summary>Keeps a job's <see cref="Progress"/> in a file. Only rank 0 touches it, so ranks need no shared disk.</summary>
internal sealed class Checkpoint
{
    /// <summary>A write waits until the job has run this many times as long as the last one took, which caps their share of its time.</summary>
    private const int WorkPerWrite = 50;

    private readonly CheckpointFile file;
    private readonly FitJob job;
    private long nextWrite;
    private bool unsaved;

    /// <summary>Resumes the file, or creates it at once, so that a bad path is found before any work is done.</summary>
    public Checkpoint(string path, FitJob job, bool isPath)
    {
        (file, this.job) = (new(path), job);
        byte[] content = [];
        job.Ranks.Check(() => content = job.Ranks.Rank == 0 ? file.Read() : []);
        content = job.Ranks.Broadcast(content, root: 0);
        (string Name, ulong Hash)[] fingerprint = [.. Settings.Of(job.Options, isPath), .. DataDigest.Of(job)];
        Progress = content.Length == 0 ? new() { Job = fingerprint } : Progress.Parse(content, job.Matrix.Columns);
        string? difference = fingerprint
            .Except(Progress.Job)
            .Concat(Progress.Job.Except(fingerprint))
            .Select(part => part.Name)
            .FirstOrDefault();
        if (difference is not null)
            throw file.Refusal($"comes from other data or options: they differ in {difference}");
        unsaved = content.Length == 0;
        Save(atOnce: true);
        nextWrite = 0;
    }

    public Progress Progress { get; }

    /// <summary>Notes a path's newest point, unless a time limit or cancellation cut it short.</summary>
    public void Record(PathPoint point, Loss loss, PathWalker walker)
    {
        if (job.Deadline.Reason is not null)
            return;
        Progress.Points.Add(point);
        (Progress.Loss, Progress.Positions, unsaved) = (loss, [walker.Position], true);
        Save(atOnce: false);
    }

    /// <summary>Notes a cross-validation whose folds have all reached the end of the curve.</summary>
    public void Record(
        List<CrossValidationPoint> curve,
        SolveStatus status,
        Loss loss,
        IEnumerable<PathWalker?> walkers
    )
    {
        (Progress.Curve, Progress.Status, Progress.Loss, Progress.Positions, unsaved) = (
            [.. curve],
            status,
            loss,
            [.. walkers.Select(walker => walker!.Position)],
            true
        );
        Save(atOnce: false);
    }

    public void Save(bool atOnce) =>
        job.Ranks.Check(() =>
        {
            long start = Stopwatch.GetTimestamp();
            if (job.Ranks.Rank > 0 || !unsaved || (start < nextWrite && !atOnce))
                return;
            file.Write(Progress.ToBytes());
            long end = Stopwatch.GetTimestamp();
            (nextWrite, unsaved) = (end + WorkPerWrite * (end - start), false);
        });
}
