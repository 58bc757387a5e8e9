namespace L1Native.IO.Tests;

/// <summary>Files that other libraries wrote, by the scripts in scripts/fixtures.</summary>
public class LibraryFileTests
{
    internal static readonly double[][] X =
    [
        [1.5, 0, -2],
        [0, 0, 0],
        [4, 0.25, 0],
        [0, -8, 100],
    ];
    internal static readonly double[] Y = [0.5, -1, 2, 7];

    private static readonly double[][] Whole =
    [
        [1, 0, 2],
        [0, 0, 0],
        [4, 5, 0],
        [0, 8, 100],
    ];
    private static readonly ReadOptions WithTarget = new() { TargetFile = Fixture("y.npy") };

    public static TheoryData<string> Tables =>
        [
            "pandas.csv",
            "pandas.csv.gz",
            "pandas-german.csv",
            "pandas-utf16.tsv",
            "pandas-aligned.txt",
            "pandas-unnamed.csv",
            "savetxt.txt",
            "r.csv",
            "r2.csv",
            "r.txt",
            "zero-based.svm",
            "one-based.svm",
            "snappy.parquet",
            "zstd.parquet",
            "types.parquet",
            "version2.parquet",
            "hadoop-lz4.parquet",
            "indexed.parquet",
            "margins.xlsx",
        ];

    public static TheoryData<string> Matrices =>
        [
            "f8-fortran.npy",
            "f4-fortran.npy",
            "f8-c.npy",
            "version2.npy",
            "version3.npy",
            "csr.npz",
            "csc.npz",
            "coo.npz",
            "dia.npz",
            "bsr.npz",
            "bsr-fortran.npz",
            "unsorted-stored.npz",
            "dense.npz",
            "array-real.mtx",
            "coordinate-real.mtx",
        ];

    [Theory]
    [MemberData(nameof(Tables))]
    public void ATableHoldsItsTarget(string name) => ReadsInEveryWay(name, new());

    [Theory]
    [MemberData(nameof(Matrices))]
    public void AMatrixTakesATargetFile(string name)
    {
        ReadsInEveryWay(name, WithTarget);
        Refused(() => DataReader.Read(Fixture(name)), "--target-file");
        Refused(() => DataReader.Read(Fixture(name), WithTarget with { Weights = "w" }), "--weights");
    }

    [Theory]
    [InlineData("y.txt")]
    [InlineData("y.npy")]
    [InlineData("y.mtx")]
    [InlineData("pandas-y.csv")]
    public void AVectorMayBeInAnyFormat(string name)
    {
        Assert.Equal(Y, DataReader.ReadVector(Fixture(name), 4));
        Holds(DataReader.Read(Fixture("csr.npz"), new() { TargetFile = Fixture(name) }), X, Y);
        Refused(() => DataReader.ReadVector(Fixture(name), 9), "expected 9 entries");
    }

    [Fact]
    public void EveryNpyTypeIsReadInBothByteOrders()
    {
        foreach (string type in "f2 f4 f8 i1 i2 i4 i8 u1 u2 u4 u8".Split(' '))
        {
            double[][] expected = type[0] switch
            {
                'f' => X,
                'u' => Whole,
                _ => Map(Whole, value => -value),
            };
            Assert.Equal(expected, Load($"{type}-c.npy"));
            Assert.Equal(expected, Load($"{type}-big-fortran.npy"));
        }

        Assert.Equal(Map(X, value => value != 0 ? 1 : 0), Load("bool.npy"));
    }

    [Theory]
    [InlineData("array")]
    [InlineData("coordinate")]
    public void EveryMatrixMarketKindIsRead(string layout)
    {
        Assert.Equal(Whole, Load($"{layout}-integer.mtx"));
        Assert.Equal(
            [
                [1, 2.5, -1],
                [2.5, 1, 4],
                [-1, 4, 1],
            ],
            Load($"{layout}-symmetric.mtx")
        );
        Assert.Equal(
            [
                [0, -2.5, 1],
                [2.5, 0, -4],
                [-1, 4, 0],
            ],
            Load($"{layout}-skew.mtx")
        );
        Assert.Equal(Map(X, value => value != 0 ? 1 : 0), Load("coordinate-pattern.mtx"));
    }

    [Theory]
    [InlineData("object.npy", "object array")]
    [InlineData("complex.npy", "complex")]
    [InlineData("structured.npy", "structured")]
    [InlineData("text.npy", "text")]
    [InlineData("cube.npy", "3 dimensions")]
    [InlineData("no-rows.npy", "no rows")]
    [InlineData("array-complex.mtx", "complex")]
    [InlineData("coordinate-complex.mtx", "complex")]
    [InlineData("lzo.parquet", "unsupported: While LZO")]
    [InlineData("two.npz", "'X', 'y'")]
    [InlineData("holed.npz", "row 3, column 2")]
    [InlineData("array-skew.mtx", "expected 3 entries")]
    [InlineData("absent.csv", "no such file")]
    [InlineData("", "folder")]
    public void WhatCannotBeFittedIsRefused(string name, string words) =>
        Refused(() => DataReader.Read(Fixture(name), WithTarget), words);

    [Theory]
    [InlineData("holed.npy")]
    [InlineData("holed.npz")]
    public void RowsWithNaNCanBeDropped(string name)
    {
        ReadOptions options = WithTarget with { Missing = MissingValues.Drop };
        byte[] bytes = File.ReadAllBytes(Fixture(name));
        Refused(() => Read(bytes, WithTarget), "row 3, column 2", "--missing drop");
        foreach (
            DataSet data in new[]
            {
                DataReader.Read(Fixture(name), options),
                DataReader.Read(new Pipe(bytes), "pipe", options),
            }
        )
        {
            Holds(data, [X[0], X[1], X[3]], Y[0], Y[1], Y[3]);
            Assert.Equal((1, 3, null), (data.DroppedRows, data.SourceRow(2), data.SourceLine(2)));
        }
    }

    [Theory]
    [InlineData("f8-c.npy", StorageOrder.RowMajor)]
    [InlineData("f4-c.npy", StorageOrder.RowMajor)]
    [InlineData("f8-fortran.npy", StorageOrder.ColumnMajor)]
    [InlineData("f4-fortran.npy", StorageOrder.ColumnMajor)]
    public void APlainFloatArrayIsMappedUntilDisposed(string name, StorageOrder order)
    {
        DataSet data = DataReader.Read(Fixture(name), WithTarget);
        Assert.Equal(order, data.Features.Order);
        data.Dispose();
        Assert.Throws<ObjectDisposedException>(() => RowsOf(data));
    }

    [Fact]
    public void ParquetColumnsAreTreatedAsATablesAre()
    {
        string path = Fixture("mixed.parquet");
        var options = new ReadOptions
        {
            TargetIsLabels = true,
            Ignore = ["tags", "day"],
            Missing = MissingValues.Drop,
        };
        DataSet data = DataReader.Read(path, options);
        Assert.Equal(["colour=blue", "colour=red", "size", "sold=false", "sold=true"], data.Schema.FeatureNames);
        Holds(
            data,
            [
                [0, 1, 1, 0, 1],
                [1, 0, 2, 1, 0],
                [0, 1, 4, 0, 1],
            ],
            1,
            0,
            1
        );
        Assert.Equal(
            [
                [0, 1, 7, 1, 0],
            ],
            RowsOf(Predict("size,sold,colour\n7,False,red\n", data.Schema))
        );
        Assert.Equal(RowsOf(data), RowsOf(DataReader.ReadForPrediction(path, data.Schema, options)));
        Refused(() => DataReader.Read(path, options with { Missing = MissingValues.Refuse }), "'size'", "row 3");
        Refused(() => DataReader.Read(path, options with { Ignore = ["tags"] }), "date", "--ignore day");
        Refused(() => DataReader.Read(path, options with { Ignore = ["day"] }), "lists", "--ignore tags");
        Refused(() => DataReader.Read(path, options with { TargetIsLabels = false }), "--loss logistic");
    }

    [Theory]
    [InlineData("pandas.csv.gz")]
    [InlineData("f8-c.npy")]
    [InlineData("csr.npz")]
    [InlineData("snappy.parquet")]
    public void ABinaryFileCutAnywhereIsRefused(string name)
    {
        byte[] bytes = File.ReadAllBytes(Fixture(name));
        ReadOptions options = name.Contains(".np") ? WithTarget : new();
        for (int length = 2; length < bytes.Length; length++)
        {
            Refused(() => Read(bytes[..length], options, name));
            Refused(() => DataReader.Read(new Pipe(bytes[..length], 100), name, options));
        }
    }

    [Fact]
    public void AChangedValueFailsTheZipChecksum()
    {
        byte[] bytes = File.ReadAllBytes(Fixture("unsorted-stored.npz"));
        bytes[bytes.AsSpan().IndexOf(BitConverter.GetBytes(100f))] ^= 1;
        Refused(() => Read(bytes, WithTarget), "damaged");
    }

    private static double[][] Map(double[][] rows, Func<double, double> change) =>
        [.. rows.Select(row => row.Select(change).ToArray())];

    private static double[][] Load(string name)
    {
        using DataSet data = DataReader.ReadForPrediction(Fixture(name), new DataSchema([], 3));
        return RowsOf(data);
    }

    private static void ReadsInEveryWay(string name, ReadOptions options)
    {
        foreach (
            ReadOptions way in new[]
            {
                options,
                options with
                {
                    BlockEntries = 4,
                    ChunkLength = 3,
                    Threads = 3,
                },
                options with
                {
                    SinglePrecision = true,
                    BlockEntries = 8,
                },
            }
        )
        {
            using DataSet data = DataReader.Read(Fixture(name), way);
            Holds(data, X, Y);
        }

        byte[] bytes = File.ReadAllBytes(Fixture(name));
        Holds(
            DataReader.Read(
                new Pipe(name.EndsWith(".gz", StringComparison.Ordinal) ? bytes : Gzip(bytes)),
                "standard input",
                options
            ),
            X,
            Y
        );
    }
}
