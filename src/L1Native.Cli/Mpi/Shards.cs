namespace L1Native.Cli;

/// <summary>The files of an MPI job, of which each rank reads one.</summary>
internal sealed class Shards(Cluster cluster, string pattern, ReadOptions reading) : IDataSource
{
    public const string Placeholder = "{rank}";

    public IEnumerable<string?> Files => Enumerable.Range(0, Size).SelectMany(FilesOf);

    private int Rank => cluster.Reducer.Rank;

    private int Size => cluster.Reducer.Size;

    public DataSet Read(Session session)
    {
        foreach (string? path in FilesOf(Rank))
            RequireOwn(path);

        DataSet shard = DataReader.ReadShard(DataFileOf(Rank), cluster.AllGather, ReadingOf(Rank));
        PassOnNotes(shard, session);
        WarnOfUnreadShard(session);
        return shard;
    }

    private static string? Numbered(string? name, int rank) => name?.Replace(Placeholder, $"{rank}");

    private string DataFileOf(int rank) => Numbered(pattern, rank)!;

    private ReadOptions ReadingOf(int rank) =>
        reading with
        {
            TargetFile = Numbered(reading.TargetFile, rank),
            WeightsFile = Numbered(reading.WeightsFile, rank),
            OffsetFile = Numbered(reading.OffsetFile, rank),
            FoldFile = Numbered(reading.FoldFile, rank),
            EventFile = Numbered(reading.EventFile, rank),
            EntryFile = Numbered(reading.EntryFile, rank),
            StrataFile = Numbered(reading.StrataFile, rank),
        };

    private string?[] FilesOf(int rank) => SingleFile.FilesOf(DataFileOf(rank), ReadingOf(rank));

    /// <summary>
    /// One path may name different files on different machines, but on one machine it would count the same rows twice.
    /// </summary>
    private void RequireOwn(string? path)
    {
        string? place = string.IsNullOrEmpty(path) ? null : $"{Environment.MachineName}:{Path.GetFullPath(path)}";
        int readers = cluster.Gather(place).Count(other => other is not null && other == place);
        if (readers > 1)
        {
            throw new ArgumentException(
                $"Several ranks would read '{path}', but each needs its own rows. "
                    + $"Put {Placeholder} in the name, as in 'part-{Placeholder}.csv'."
            );
        }
    }

    /// <summary>Gives each of the readers' notes once, with its ranks unless it comes from all.</summary>
    private void PassOnNotes(DataSet shard, Session session)
    {
        IEnumerable<RankNote> notes = cluster
            .Gather(shard.Notes)
            .SelectMany((texts, rank) => texts.Select(text => new RankNote(rank, text)));

        foreach (IGrouping<string, int> ranks in notes.GroupBy(note => note.Text, note => note.Rank))
        {
            string origin = ranks.Count() == Size ? "" : $" from rank {string.Join(", ", ranks)}";
            session.Note($"Note{origin}: {ranks.Key}");
        }
    }

    private void WarnOfUnreadShard(Session session)
    {
        string next = DataFileOf(Size);
        if (next != pattern && File.Exists(next))
        {
            session.Note(
                $"Warning: {next} is left out, because the job has only {Words.Count(Size, "rank")}. "
                    + "Start one for each shard with mpirun -np."
            );
        }
    }

    private sealed record RankNote(int Rank, string Text);
}
