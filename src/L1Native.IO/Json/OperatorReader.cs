namespace L1Native.IO;

/// <summary>Reads the operator of a problem file. A fault names the place of the part that has it.</summary>
/// <param name="problemPath">The problem file, beside which its matrices lie.</param>
/// <param name="targetLength">It bounds the sizes that a part can plausibly have.</param>
/// <param name="matrixFiles">Collects the files that were read.</param>
internal sealed class OperatorReader(string problemPath, int targetLength, ICollection<string> matrixFiles)
{
    private const string Kinds =
        "'dct', 'matrix', 'dct2', 'wavelet', 'convolution', 'select', 'adjoint', 'product', 'beside' or 'above'";

    /// <summary>A matrix that is named twice is read once.</summary>
    private readonly Dictionary<string, MatrixOperator> matrices = [];
    private int parts;

    public ILinearOperator Read(JsonValue json)
    {
        if (++parts > Limits.OperatorParts)
            throw json.Fault(Invariant($"is beyond the limit of {Limits.OperatorParts} parts for an operator."));

        JsonValue kind = json["kind"];
        return NameIn(kind) switch
        {
            "matrix" => ReadMatrix(json["file"]),
            "dct" => ReadRows(json, (columns, rows) => new PartialDct(columns, rows)),
            "select" => ReadRows(json, (columns, rows) => new SelectionOperator(columns, rows)),
            "dct2" => ReadOnImage(json, (height, width) => new DctOperator(height, width)),
            "wavelet" => ReadWavelet(json),
            "convolution" => ReadConvolution(json),
            "adjoint" => Make(json, Read(json["of"]).Adjoint),
            "product" => Join(json["of"], OperatorAlgebra.Times),
            "beside" => Join(json["of"], OperatorAlgebra.Beside),
            "above" => Join(json["of"], OperatorAlgebra.Above),
            _ => throw kind.Fault($"must be {Kinds}, but is {Wording.Quote(kind.Text)}."),
        };
    }

    private static string NameIn(JsonValue json) => CellText.Name(json.Text).ToLowerInvariant();

    /// <summary>Adds the place to the library's own refusals.</summary>
    private static ILinearOperator Make(JsonValue place, Func<ILinearOperator> make)
    {
        try
        {
            return make();
        }
        catch (ArgumentException error)
        {
            throw place.Fault($"is refused. {error.Message}");
        }
    }

    private MatrixOperator ReadMatrix(JsonValue name)
    {
        string? folder = Path.GetDirectoryName(problemPath);
        string path = Path.Combine(string.IsNullOrEmpty(folder) ? "." : folder, name.Text);
        if (matrices.TryGetValue(path, out MatrixOperator? known))
            return known;

        matrixFiles.Add(path);
        return matrices[path] = DataReader.ReadMatrix(path);
    }

    private ILinearOperator ReadRows(JsonValue json, Func<int, int[], ILinearOperator> make)
    {
        int columns = json["columns"].Integer(1, Limits.Dimension);
        int[] rows = json["rows"].Integers(0, columns - 1);
        RequirePlausible(json["columns"], "is", columns, Math.Max(rows.Length, targetLength));
        return Make(json, () => make(columns, rows));
    }

    private ILinearOperator ReadOnImage(JsonValue json, Func<int, int, ILinearOperator> make)
    {
        JsonValue shape = json["shape"];
        (int height, int width) = shape.Integers(1, Limits.Dimension) switch
        {
            [int length] => (1, length),
            [int rows, int columns] => (rows, columns),
            _ => throw shape.Fault("must be [height, width], or [length] for a signal."),
        };
        RequirePlausible(shape, "has a size of", (long)height * width, targetLength);
        return Make(json, () => make(height, width));
    }

    private ILinearOperator ReadWavelet(JsonValue json)
    {
        WaveletFamily family = json["family"]
            .Choice<WaveletFamily>(OperatorWriter.NameOf, "'haar', 'db2', 'db3' or 'db4'");
        int levels = json["levels"].Integer(1, Limits.WaveletLevels);
        return ReadOnImage(json, (height, width) => new WaveletOperator(height, width, family, levels));
    }

    /// <summary>A signal's kernel may also be a plain list.</summary>
    private ILinearOperator ReadConvolution(JsonValue json)
    {
        JsonValue kernel = json["kernel"];
        bool isPlain = kernel.Items.FirstOrDefault() is { IsList: false };
        double[][] rows = isPlain ? [kernel.Numbers()] : [.. kernel.Items.Select(row => row.Numbers())];
        return ReadOnImage(json, (height, width) => new ConvolutionOperator(height, width, rows));
    }

    private ILinearOperator Join(JsonValue list, Func<ILinearOperator, ILinearOperator, ILinearOperator> join)
    {
        ILinearOperator? whole = null;
        foreach (JsonValue item in list.Items)
        {
            ILinearOperator part = Read(item);
            whole = whole is null ? part : Make(item, () => join(whole, part));
            int size = Math.Max(whole.Rows, whole.Columns);
            if (!Limits.IsPlausible(size, targetLength))
                throw item.Fault(
                    Invariant($"brings the size to {size}, too large to be meant for {targetLength} rows.")
                );
        }

        return whole ?? throw list.Fault("must list at least one operator.");
    }

    /// <summary>A transform's tables are made at once, so a mistyped size must not set them.</summary>
    private static void RequirePlausible(JsonValue place, string verb, long size, int rows)
    {
        if (size > Limits.FreeDctColumns && size / Limits.DimensionPerEntry > rows)
            throw place.Fault(Invariant($"{verb} {size}, too large to be meant for {rows} rows."));
    }
}
