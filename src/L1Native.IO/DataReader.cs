namespace L1Native.IO;

/// <summary>
/// Reads tables, workbooks, Parquet, libsvm, Matrix Market, npy and npz, gzipped or not. The path <c>-</c> is standard
/// input.
/// </summary>
/// <remarks>
/// Every fault of a file is a <see cref="DataFileException"/>, and every invalid option an
/// <see cref="ArgumentException"/>.
/// </remarks>
public static class DataReader
{
    /// <summary>
    /// Reads features and a target to fit. An uncompressed float64 or float32 npy file is mapped, not loaded.
    /// </summary>
    public static DataSet Read(string path, ReadOptions? options = null) =>
        Load(path, stream: null, options, Purpose.Training);

    /// <summary>Reads features and a target to fit from a stream, which is left open.</summary>
    /// <param name="stream">The content, from its current position.</param>
    /// <param name="name">What messages call it. Its extension hints at the format.</param>
    /// <param name="options">Overrides for what is otherwise worked out from the content.</param>
    public static DataSet Read(Stream stream, string name, ReadOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return Load(name, stream, options, Purpose.Training);
    }

    /// <summary>
    /// Reads features and a target to fit from a stream, which is left open and is never read synchronously.
    /// </summary>
    /// <inheritdoc cref="Read(Stream, string, ReadOptions?)"/>
    public static Task<DataSet> ReadAsync(
        Stream stream,
        string name,
        ReadOptions? options = null,
        CancellationToken cancellationToken = default
    ) => LoadAsync(stream, name, options, Read, cancellationToken);

    /// <summary>
    /// Reads the features and offsets that a saved schema names, and no target. Other columns are ignored, and so are
    /// the options that choose columns. A category that the schema lacks sets none of its column's features, and gets a
    /// note. <see cref="SavedModel.ReadRows(string, ReadOptions?)"/> needs only the columns that a model uses.
    /// </summary>
    public static DataSet ReadForPrediction(string path, DataSchema schema, ReadOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(schema);
        return Load(path, stream: null, options, Purpose.Prediction, schema);
    }

    /// <inheritdoc cref="ReadForPrediction(string, DataSchema, ReadOptions?)"/>
    public static DataSet ReadForPrediction(Stream stream, string name, DataSchema schema, ReadOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(stream);
        ArgumentNullException.ThrowIfNull(schema);
        return Load(name, stream, options, Purpose.Prediction, schema);
    }

    /// <summary>
    /// Reads this process's rows of a data set that is spread over several, all of which must call it. They get one
    /// schema: the union of categories, labels and folds, and for libsvm the lowest base and the highest index. A shard
    /// may be empty. If any file is bad, or their columns disagree, every process throws the same exception.
    /// </summary>
    /// <param name="path">This process's file.</param>
    /// <param name="allGather">
    /// Sends bytes to all processes and returns those of each, in the same order everywhere. It is called at most
    /// twice, unless a formula has to learn from all rows.
    /// </param>
    /// <param name="options">The same on every process, but for the names of files.</param>
    public static DataSet ReadShard(
        string path,
        Func<byte[], IReadOnlyList<byte[]>> allGather,
        ReadOptions? options = null
    )
    {
        ArgumentNullException.ThrowIfNull(allGather);
        ArgumentNullException.ThrowIfNull(path);
        return new ShardAgreement(allGather).Read(path, Validated(options));
    }

    /// <summary>
    /// Reads numbers, such as a start point or penalty factors: one a line, all on one line, or a 1-D npy. Infinity is
    /// allowed.
    /// </summary>
    /// <param name="path">The file.</param>
    /// <param name="length">How many numbers there must be, if that is known.</param>
    public static double[] ReadVector(string path, int? length = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        var context = new ReadContext(InputFile.NameOf(path), new ReadOptions(), Purpose.Vector);
        double[] values = ColumnFile.Read(context, path).Column.Values;
        if (length is not null && values.Length != length)
            throw context.Fault(Invariant($"it has {values.Length} entries: expected {length} entries."));
        if (values.Length == 0)
            throw context.Fault("there are no numbers.");
        return values;
    }

    /// <summary>Runs a reader of streams until it ends, or the token fires, or that of the options does.</summary>
    internal static Task<DataSet> LoadAsync(
        Stream stream,
        string name,
        ReadOptions? options,
        Func<Stream, string, ReadOptions, DataSet> read,
        CancellationToken cancellation
    )
    {
        ArgumentNullException.ThrowIfNull(stream);
        ArgumentNullException.ThrowIfNull(name);
        return ReadUntilCancelled(Validated(options));

        async Task<DataSet> ReadUntilCancelled(ReadOptions given)
        {
            using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, given.CancellationToken);
            ReadOptions linked = given with { CancellationToken = either.Token };
            return await AsyncSource
                .ReadAsync(stream, source => read(source, name, linked), either.Token)
                .ConfigureAwait(false);
        }
    }

    internal static MatrixOperator ReadMatrix(string path) =>
        Load(path, stream: null, options: null, Purpose.Matrix).Features;

    internal static DataSet ReadUsedFeatures(string path, Stream? stream, SavedModel saved, ReadOptions? options) =>
        Load(path, stream, options, Purpose.Prediction, saved.Schema, saved);

    /// <summary>Reads a table that is in memory, to fit it or else for a model to predict.</summary>
    internal static DataSet ReadTable(
        string name,
        Func<ReadContext, ParsedData> parse,
        ReadOptions? options,
        SavedModel? saved
    )
    {
        Purpose purpose = saved is null ? Purpose.Training : Purpose.Prediction;
        ReadContext context = ContextFor(name, options, purpose, saved?.Schema, saved);
        var loader = Loader.Of(parse(context));
        return loader.Build(saved?.Schema ?? loader.Describe());
    }

    /// <summary>Reads the stream, or else the path, with a saved schema, or else with the file's own.</summary>
    private static DataSet Load(
        string path,
        Stream? stream,
        ReadOptions? options,
        Purpose purpose,
        DataSchema? saved = null,
        SavedModel? model = null
    )
    {
        ArgumentNullException.ThrowIfNull(path);
        ReadContext context = ContextFor(InputFile.NameOf(path), options, purpose, saved, model);
        return Loader.Parse(context, path, stream, loader => loader.Build(saved ?? loader.Describe()));
    }

    private static ReadContext ContextFor(
        string name,
        ReadOptions? options,
        Purpose purpose,
        DataSchema? saved,
        SavedModel? model
    )
    {
        var context = new ReadContext(name, Validated(options), purpose, saved)
        {
            UsedFeatures = model?.FindUsedFeatures(),
            UsedVariables = model?.FindUsedVariables(),
        };
        if (context.Options.OffsetFile is not null && saved?.OffsetColumns.FirstOrDefault() is { } column)
            throw new ArgumentException(
                $"The model takes its offsets from {Wording.Quote(column.Name)}, so it takes no --offset-file."
            );
        return context;
    }

    private static ReadOptions Validated(ReadOptions? options)
    {
        options?.Validate();
        return options ?? new ReadOptions();
    }
}
