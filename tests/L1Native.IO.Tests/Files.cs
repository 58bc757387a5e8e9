using System.IO.Compression;

namespace L1Native.IO.Tests;

/// <summary>Reads text and bytes as files, and looks at what came of them.</summary>
internal static class Files
{
    public static string Fixture(string name) => Path.Combine(AppContext.BaseDirectory, "Fixtures", name);

    public static DataSet Read(string text, ReadOptions? options = null, string name = "a.csv") =>
        Read(Encoding.UTF8.GetBytes(text), options, name);

    public static DataSet Read(byte[] bytes, ReadOptions? options = null, string name = "a.csv") =>
        DataReader.Read(new MemoryStream(bytes), name, options);

    public static DataSet Predict(
        string text,
        DataSchema schema,
        ReadOptions? options = null,
        string name = "new.csv"
    ) => DataReader.ReadForPrediction(new MemoryStream(Encoding.UTF8.GetBytes(text)), name, schema, options);

    /// <summary>Reads a matrix that has no target beside it.</summary>
    public static DataSet Matrix(Stream stream, int columns, string name = "a", ReadOptions? options = null) =>
        DataReader.ReadForPrediction(stream, name, new DataSchema([], columns), options);

    /// <summary>A model that uses every feature of the data, as it comes back from its file.</summary>
    public static SavedModel ModelOf(DataSet training)
    {
        double[] ones = [.. Enumerable.Repeat(1.0, training.Features.Columns)];
        var file = new MemoryStream();
        new SavedModel(new RegressionModel(Loss.Squared, 0, ones, 0), training.Schema).Save(file);
        return SavedModel.Load(new MemoryStream(file.ToArray()));
    }

    public static double[][] RowsOf(DataSet data) => RowsOf(data.Features);

    public static double[][] RowsOf(ILinearOperator matrix) =>
        [
            .. Enumerable
                .Range(0, matrix.Rows)
                .Select(row =>
                {
                    double[] unit = new double[matrix.Rows];
                    double[] entries = new double[matrix.Columns];
                    unit[row] = 1;
                    matrix.ApplyAdjoint(unit, entries);
                    return entries;
                }),
        ];

    public static void Holds(DataSet data, double[][] rows, params double[] target)
    {
        Assert.Equal(rows, RowsOf(data));
        Assert.Equal(target, data.Target.ToArray());
    }

    /// <summary>Compares with rows that are written out as in "1 0; 2 0.5".</summary>
    public static void Holds(DataSet data, string rows, params double[] target) =>
        Holds(data, [.. rows.Split("; ").Select(row => Array.ConvertAll(row.Split(' '), Number))], target);

    public static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    public static int[] SourceRows(DataSet data) => [.. Enumerable.Range(0, data.Features.Rows).Select(data.SourceRow)];

    public static DataFileException Refused(Func<object> read, params string[] words)
    {
        DataFileException error = Assert.Throws<DataFileException>(read);
        Assert.All(words, word => Assert.Contains(word, error.Message));
        return error;
    }

    /// <summary>What goes round a text with spaces in this system's shell.</summary>
    public static char ShellQuote => OperatingSystem.IsWindows() ? '"' : '\'';

    public static void Noted(DataSet data, string words) => Assert.Contains(words, string.Join('\n', data.Notes));

    public static string Lines(int count, Func<int, FormattableString> line) =>
        string.Concat(Enumerable.Range(0, count).Select(i => FormattableString.Invariant(line(i)) + "\n"));

    public static byte[] Gzip(byte[] bytes)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
            gzip.Write(bytes);
        return packed.ToArray();
    }

    /// <summary>An npy header that no library would write.</summary>
    public static byte[] NpyStart(string type, string shape, bool fortran = false)
    {
        string header = $"{{'descr': '{type}', 'fortran_order': {fortran}, 'shape': ({shape}), }}".PadRight(117) + "\n";
        return [.. NpyHeader.Magic, 1, 0, (byte)header.Length, 0, .. Encoding.ASCII.GetBytes(header)];
    }
}

/// <summary>A folder that lasts for one test.</summary>
internal sealed class Folder : IDisposable
{
    public string Root { get; } = Directory.CreateTempSubdirectory("l1native-").FullName;

    public string this[string name] => Path.Combine(Root, name);

    public string Write(string name, string text) => Write(name, Encoding.UTF8.GetBytes(text));

    public string Write(string name, byte[] bytes)
    {
        File.WriteAllBytes(this[name], bytes);
        return this[name];
    }

    public void Dispose() => Directory.Delete(Root, recursive: true);
}

/// <summary>
/// Like standard input: it cannot seek, and gives a few bytes at a time. It can repeat its content for ever.
/// </summary>
internal sealed class Pipe(byte[] bytes, int step = 7, bool endless = false) : ForwardStream
{
    private int next;

    public override int Read(Span<byte> buffer)
    {
        if (endless && next == bytes.Length)
            next = 0;
        int count = Math.Min(Math.Min(step, buffer.Length), bytes.Length - next);
        bytes.AsSpan(next, count).CopyTo(buffer);
        next += count;
        return count;
    }
}
