namespace L1Native.IO;

/// <summary>Reads tables, libsvm, Matrix Market, npy, npz and Parquet, gzipped or not. The path <c>-</c> is standard input.</summary>
/// <remarks>Every fault of a file is a <see cref="DataFileException"/>, and every invalid option an <see cref="ArgumentException"/>.</remarks>
public static class DataReader
{
    /// <summary>Reads features and a target to fit. An uncompressed float64 or float32 npy file is mapped, not loaded.</summary>
    public static DataSet Read(string path, ReadOptions? options = null) =>
        Load(path, null, options, Purpose.Training, null);

    /// <summary>Reads features and a target to fit from a stream, which is left open.</summary>
    /// <param name="stream">The content, from its current position.</param>
    /// <param name="name">What messages call it. Its extension hints at the format.</param>
    /// <param name="options">Overrides for what is otherwise worked out from the content.</param>
    public static DataSet Read(Stream stream, string name, ReadOptions? options = null) =>
        Load(name, stream ?? throw new ArgumentNullException(nameof(stream)), options, Purpose.Training, null);

    /// <summary>
    /// Reads the features and offsets that a saved schema names, and no target. Other columns are ignored, and so are the options
    /// that choose columns. A category that the schema lacks sets none of its column's features, and gets a note.
    /// </summary>
    public static DataSet ReadForPrediction(string path, DataSchema schema, ReadOptions? options = null) =>
        Load(path, null, options, Purpose.Prediction, schema ?? throw new ArgumentNullException(nameof(schema)));

    /// <inheritdoc cref="ReadForPrediction(string, DataSchema, ReadOptions?)"/>
    public static DataSet ReadForPrediction(
        Stream stream,
        string name,
        DataSchema schema,
        ReadOptions? options = null
    ) =>
        Load(
            name,
            stream ?? throw new ArgumentNullException(nameof(stream)),
            options,
            Purpose.Prediction,
            schema ?? throw new ArgumentNullException(nameof(schema))
        );

    /// <summary>
    /// Reads this process's rows of a data set that is spread over several, all of which must call it. They get one schema: the union
    /// of categories, labels and folds, and for libsvm the lowest base and the highest index. A shard may be empty.
    /// If any file is bad, or their columns disagree, every process throws the same exception.
    /// </summary>
    /// <param name="path">This process's file.</param>
    /// <param name="allGather">Sends bytes to all processes and returns those of each, in the same order everywhere. It is called at most twice.</param>
    /// <param name="options">The same on every process, but for <see cref="ReadOptions.TargetFile"/>.</param>
    public static DataSet ReadShard(
        string path,
        Func<byte[], IReadOnlyList<byte[]>> allGather,
        ReadOptions? options = null
    )
    {
        ArgumentNullException.ThrowIfNull(allGather);
        return new ShardAgreement(allGather).Read(path, Checked(path, options));
    }

    /// <summary>Reads numbers, such as a start point or penalty factors: one a line, all on one line, or a 1-D npy. Infinity is allowed.</summary>
    /// <param name="path">The file.</param>
    /// <param name="length">How many numbers there must be, if that is known.</param>
    public static double[] ReadVector(string path, int? length = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        var context = new ReadContext(InputFile.NameOf(path), new ReadOptions(), Purpose.Vector);
        double[] values = Loader.ReadColumn(context, path).Values;
        if (length is not null && values.Length != length)
            throw context.Fault(Invariant($"it has {values.Length} entries: expected {length} entries."));
        return values.Length > 0 ? values : throw context.Fault("there are no numbers.");
    }

    internal static MatrixOperator ReadMatrix(string path) => Load(path, null, null, Purpose.Matrix, null).Features;

    private static DataSet Load(string path, Stream? stream, ReadOptions? options, Purpose purpose, DataSchema? saved)
    {
        var context = new ReadContext(InputFile.NameOf(path), Checked(path, options), purpose, saved);
        return InputFile.Use(path, stream, input =>
        {
            var loader = new Loader(context, input);
            return loader.Build(saved ?? loader.Describe());
        });
    }

    private static ReadOptions Checked(string path, ReadOptions? options)
    {
        ArgumentNullException.ThrowIfNull(path);
        options?.Validate();
        return options ?? new ReadOptions();
    }
}
