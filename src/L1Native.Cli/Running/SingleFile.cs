namespace L1Native.Cli;

/// <summary>One file with all the rows, and perhaps others with a value for each.</summary>
internal sealed class SingleFile(string path, ReadOptions reading) : IDataSource
{
    public IEnumerable<string?> Files => FilesOf(path, reading);

    public static string?[] FilesOf(string path, ReadOptions reading) =>
        [
            path,
            reading.TargetFile,
            reading.WeightsFile,
            reading.OffsetFile,
            reading.FoldFile,
            reading.EventFile,
            reading.EntryFile,
            reading.StrataFile,
        ];

    public DataSet Read(Session session)
    {
        if (path.Contains(Shards.Placeholder) && !File.Exists(path))
            throw new ArgumentException($"{Shards.Placeholder} in '{path}' needs {Cluster.Switch}, under mpirun.");

        return session.ReadData(() => DataReader.Read(path, reading));
    }
}
