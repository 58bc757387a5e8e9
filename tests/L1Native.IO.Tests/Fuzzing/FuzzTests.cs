namespace L1Native.IO.Tests.Fuzzing;

/// <summary>
/// Every damaged file must give a result or a <see cref="DataFileException"/>, in bounded time and memory, and the
/// same one however it is cut into chunks. scripts/fuzz-readers.sh sets the number of cases and the first seed.
/// </summary>
public sealed class FuzzTests : IDisposable
{
    private const long MostAllocatedBytes = 1L << 30;

    private const string Mixed =
        "Title\n\n\"id\";g;a;w;y\n1;\"r;\ned\";1.234,5;1;no\n2;blue;-2;2;yes\n# note\n3;blue;NA;0;no\n4;blue;0,5;1;no\n;;;;\n";
    private const string Problem =
        """{"version":1,"operator":{"kind":"dct","columns":8,"rows":[3,1]},"target":[0.5,-1],"loss":{"kind":"huber","delta":1},"lambda":0.2}""";

    private const string Dated =
        "a,b c,g,d,t,y\n1,2,u,31/01/2024,9:30 pm,1\n2,,v,1 Feb 2024,10:00,2\n4,5,u,2024-03-05T10:00:00Z,0:05:10,3\n8,3,,,7:00,4\n";

    private static readonly string[] FormulaSamples =
    [
        "log(y) ~ spline(a, 2) * g + poly(`b c`, 2):bins(a, 2) + category(a) + days(d) + month(d) + hour(t)",
        "y ~ (. - d - t)^2 - a:g",
        "~a*g",
    ];

    private static readonly DataSchema Schema = Read(
        Mixed,
        new()
        {
            Missing = MissingValues.Impute,
            TargetIsLabels = true,
            Offset = "w",
        }
    ).Schema;

    private readonly Folder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(".csv .tsv .txt .gz")]
    [InlineData(".svm")]
    [InlineData(".mtx")]
    [InlineData(".npy")]
    [InlineData(".npz")]
    [InlineData(".parquet")]
    [InlineData(".xlsx")]
    public Task DataFiles(string extensions)
    {
        List<(string Name, byte[] Bytes)> samples =
        [
            .. Directory
                .GetFiles(Fixture(""))
                .Order(StringComparer.Ordinal)
                .Where(path => extensions.Split(' ').Contains(Path.GetExtension(path)))
                .Select(path => (Path.GetFileName(path), File.ReadAllBytes(path))),
        ];
        bool isTable = extensions.StartsWith(".csv", StringComparison.Ordinal);
        bool holdsTarget = isTable || extensions is ".svm" or ".parquet" or ".xlsx";
        if (isTable)
            samples.AddRange(Enumerable.Repeat(("mixed.csv", Encoding.UTF8.GetBytes(Mixed)), 8));
        return Fuzz(samples, ReadDamaged);

        string? ReadDamaged(Random random, string name, byte[] bytes)
        {
            var options = new ReadOptions
            {
                TargetFile = holdsTarget ? null : Fixture("y.npy"),
                Missing = random.GetItems(Enum.GetValues<MissingValues>(), 1)[0],
                TargetIsLabels = name == "mixed.csv" || (holdsTarget && Sometimes(random)),
                HasHeader = Sometimes(random) ? Sometimes(random) : null,
                Categorical = isTable && Sometimes(random) ? ["2"] : [],
                SinglePrecision = Sometimes(random),
                Threads = 1,
            };
            if (Sometimes(random))
                Outcome(() => $"{DataReader.ReadVector(folder.Write(name, bytes)).Length}");
            return ReadWholeAndInChunks(random, name, bytes, options);
        }
    }

    [Fact]
    public Task JsonFiles()
    {
        new SavedModel(new RegressionModel(Loss.StudentT(2), 1, [1, 2, 3, 4, 5], 0.1), Schema).Save(
            new OutputFile(folder["model"])
        );
        return Fuzz(
            [("problem", Encoding.UTF8.GetBytes(Problem)), ("model", File.ReadAllBytes(folder["model"]))],
            (random, name, bytes) =>
                Outcome(() =>
                {
                    string path = folder.Write(name, bytes);
                    if (name == "problem")
                        return ProblemFile.Load(path).Loss.Name;
                    return Digest(
                        Predict(
                            random.Next(2) == 0 ? Mixed : "1,blue,2,3\n",
                            SavedModel.Load(path).Schema,
                            new() { Missing = MissingValues.Drop }
                        )
                    );
                })
        );
    }

    [Fact]
    public Task ModelsThatAServiceLoads()
    {
        static (string, byte[]) FileOf(SavedModel saved)
        {
            var file = new MemoryStream();
            saved.Save(file);
            return ("model", file.ToArray());
        }

        SavedModel[] models =
        [
            new(new RegressionModel(Loss.Multinomial, [0, 1], 20_000, [3, 30_000], [1, 2], 0.1, [4, 5])),
            .. FormulaSamples.Select(formula =>
                ModelOf(Read(Dated, new() { Formula = formula, Missing = MissingValues.Impute }))
            ),
        ];
        return Fuzz([.. models.Select(FileOf)], (_, _, bytes) =>
            Outcome(() => PredictOnes(Predictor.Load(new MemoryStream(bytes))))
        );

        // A row may be refused, since a date or a domain need not allow 1.
        static string PredictOnes(Predictor predictor)
        {
            Exception? error = Record.Exception(() =>
                predictor.Predict([.. predictor.InputNames.Select(name => (name, (RawValue)1))])
            );
            return error is null ? "" : Assert.IsType<ArgumentException>(error).Message;
        }
    }

    [Fact]
    public Task Formulas() =>
        Fuzz([.. FormulaSamples.Select(formula => ("formula", Encoding.UTF8.GetBytes(formula)))], (random, _, bytes) =>
        {
            // A mistake in a formula is one in an option.
            var options = new ReadOptions { Formula = Encoding.UTF8.GetString(bytes), Missing = MissingValues.Impute };
            try
            {
                return Outcome(() => Digest(Predict(Dated, ModelOf(Read(Dated, options)).Schema)));
            }
            catch (ArgumentException error) when (error.Message.StartsWith("In the formula", StringComparison.Ordinal))
            {
                Assert.DoesNotContain(error.Message, char.IsControl);
                return null;
            }
        });

    [Fact]
    public Task TablesAndModelsOfAFormula()
    {
        var options = new ReadOptions { Formula = FormulaSamples[0], Missing = MissingValues.Impute };
        var model = new MemoryStream();
        ModelOf(Read(Dated, options)).Save(model);
        return Fuzz([("dated.csv", Encoding.UTF8.GetBytes(Dated)), ("model", model.ToArray())], (random, name, bytes) =>
            name == "model"
                ? Outcome(() => UseModel(SavedModel.Load(new MemoryStream(bytes))))
                : ReadWholeAndInChunks(random, name, bytes, options)
        );

        static string UseModel(SavedModel saved)
        {
            saved.ExportOnnx(Stream.Null);
            return $"{saved.Predict(saved.ReadRows(new MemoryStream(Encoding.UTF8.GetBytes(Dated)), "new.csv")).Length}";
        }
    }

    private static bool Sometimes(Random random) => random.Next(4) == 0;

    private static string? ReadWholeAndInChunks(Random random, string name, byte[] bytes, ReadOptions options)
    {
        DataSchema? saved = null;
        if (random.Next(3) == 0)
            saved = name == "mixed.csv" ? Schema : new DataSchema([], 3);

        string? whole = Outcome(() => Digest(Load(options)));
        ReadOptions chunked = options with { ChunkLength = random.Next(1, 40), BlockEntries = 1 + random.Next(10) };
        Assert.Equal(whole, Outcome(() => Digest(Load(chunked))));
        return whole;

        DataSet Load(ReadOptions way) =>
            saved is null
                ? Read(bytes, way, name)
                : DataReader.ReadForPrediction(new MemoryStream(bytes), name, saved, way);
    }

    private static int Setting(string name, int fallback) =>
        Environment.GetEnvironmentVariable(name) is { } text ? int.Parse(text, CultureInfo.InvariantCulture) : fallback;

    private static string? Outcome(Func<string> read)
    {
        try
        {
            return read();
        }
        catch (DataFileException error)
        {
            Assert.DoesNotContain(error.Message, char.IsControl);
            return null;
        }
    }

    private static string Digest(DataSet data)
    {
        double[] weights = new double[data.Features.Columns];
        double[] sums = new double[data.Features.Rows];
        for (int j = 0; j < weights.Length; j++)
            weights[j] = 1e-20 * (j + 1);
        data.Features.Apply(weights, sums);
        Assert.All(sums.Concat(data.Target.ToArray()), value => Assert.True(double.IsFinite(value)));
        Assert.Equal(weights.Length, data.Schema.FeatureNames.Count);
        IEnumerable<float> rounded = sums.Take(50).Concat(data.Target.ToArray()).Select(sum => (float)sum);
        long? lastLine = sums.Length > 0 ? data.SourceLine(sums.Length - 1) : null;
        return $"{weights.Length} {lastLine}  {string.Join(' ', rounded)}";
    }

    private static async Task Fuzz(
        List<(string Name, byte[] Bytes)> samples,
        Func<Random, string, byte[], string?> read
    )
    {
        int first = Setting("L1NATIVE_FUZZ_SEED", 0);
        int cases = Setting("L1NATIVE_FUZZ_CASES", 1000);
        int accepted = 0;
        for (int seed = first; seed < first + cases; seed++)
        {
            var random = new Random(seed);
            (string name, byte[] bytes) = samples[random.Next(samples.Count)];
            bytes = new Mutator(random).Mutate(bytes);
            try
            {
                await Task.Run(() =>
                    {
                        long before = GC.GetAllocatedBytesForCurrentThread();
                        if (read(random, name, bytes) is not null)
                            accepted++;

                        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, MostAllocatedBytes);
                    })
                    .WaitAsync(TimeSpan.FromSeconds(60));
            }
            catch (Exception error)
            {
                Assert.Fail(
                    $"Seed {seed}, from {name}: {SafeText.ForTerminal(Encoding.UTF8.GetString(bytes))}\n{error}"
                );
            }
        }

        // A run that only ever met the first check, or never damaged anything, would prove nothing.
        if (cases >= 1000)
            Assert.InRange(accepted, cases / 200, cases * 9 / 10);
    }
}
