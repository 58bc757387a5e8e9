namespace L1Native.Cli;

/// <summary>The files of an MPI job, of which each rank reads one, and what a report needs to know about them all.</summary>
internal sealed class Shards(Cluster cluster, string pattern, string? targetPattern)
{
    public const string Placeholder = "{rank}";

    private int Rank => cluster.Reducer.Rank;

    private int Size => cluster.Reducer.Size;

    /// <summary>Every rank's files, so that no output replaces one.</summary>
    public IEnumerable<string?> Files =>
        Enumerable.Range(0, Size).SelectMany(rank => new[] { FileOf(pattern, rank), FileOf(targetPattern, rank) });

    public DataSet Read(ReadOptions reading, Session session)
    {
        (string path, string? target) = (FileOf(pattern, Rank)!, FileOf(targetPattern, Rank));
        RequireOwn(path);
        RequireOwn(target);
        DataSet shard = DataReader.ReadShard(path, cluster.AllGather, reading with { TargetFile = target });
        foreach (
            var note in cluster
                .Gather(shard.Notes)
                .SelectMany((notes, rank) => notes.Select(text => (text, rank)))
                .GroupBy(note => note.text, note => note.rank)
        )
        {
            session.Note($"Note{(note.Count() == Size ? "" : $" from rank {string.Join(", ", note)}")}: {note.Key}");
        }

        string next = FileOf(pattern, Size)!;
        if (next != pattern && File.Exists(next))
            session.Note(
                $"Warning: {next} is left out, because the job has only {Words.Count(Size, "rank")}. Start one for each shard with mpirun -np."
            );
        return shard;
    }

    private static string? FileOf(string? pattern, int rank) => pattern?.Replace(Placeholder, $"{rank}");

    /// <summary>One path may name different files on different machines, but on one machine it would count the same rows twice.</summary>
    private void RequireOwn(string? path)
    {
        string? place = string.IsNullOrEmpty(path) ? null : $"{Environment.MachineName}:{Path.GetFullPath(path)}";
        if (cluster.Gather(place).Count(other => other is not null && other == place) > 1)
        {
            throw new ArgumentException(
                $"Several ranks would read '{path}', but each needs its own rows. Put {Placeholder} in the name, as in 'part-{Placeholder}.csv'."
            );
        }
    }
}
