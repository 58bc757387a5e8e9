using System.Text.Json;

namespace L1Native.IO;

/// <summary>A <see cref="Problem"/> as JSON: an operator, a target, a loss and lambda.</summary>
public static class ProblemFile
{
    /// <summary>Reads a problem file.</summary>
    /// <exception cref="DataFileException">The file or its matrix is broken, or is of a newer version.</exception>
    public static Problem Load(string path) => Load(path, out _);

    /// <summary>
    /// Reads a problem file, and tells which matrix file it names, if any, so that no output overwrites that.
    /// </summary>
    /// <exception cref="DataFileException">The file or its matrix is broken, or is of a newer version.</exception>
    public static Problem Load(string path, out string? matrixFile)
    {
        ArgumentNullException.ThrowIfNull(path);
        (Problem problem, matrixFile) = JsonFile.Read(path, JsonFile.FirstVersion, root => Read(root, path));
        return problem;
    }

    /// <summary>
    /// Writes a problem file. An operator other than a partial DCT goes beside it in Matrix Market form, under the
    /// file's name with <c>.mtx</c> added.
    /// </summary>
    /// <exception cref="ArgumentException">The problem has a custom loss.</exception>
    /// <exception cref="DataFileException">A file cannot be written.</exception>
    public static void Save(Problem problem, OutputFile file)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(file);
        if (problem.Loss is CustomLoss)
        {
            throw new ArgumentException(
                $"A problem file needs a built-in loss: it cannot hold the code of '{problem.Loss.Name}'."
            );
        }

        string matrixName = Path.GetFileName(file.Path) + ".mtx";
        if (problem.Operator is not PartialDct)
            file.Beside(matrixName).WriteText(text => MarketWriter.Write(text, problem.Operator));

        file.Write(stream =>
            JsonFile.Write(stream, JsonFile.FirstVersion, indented: false, writer => Write(writer, problem, matrixName))
        );
    }

    private static (Problem Problem, string? MatrixFile) Read(JsonValue root, string path)
    {
        JsonValue operatorJson = root["operator"];
        double[] target = root["target"].Numbers();
        Loss loss = LossJson.Read(root["loss"]);
        double lambda = root["lambda"].Number;

        string? matrixFile = MatrixFileOf(operatorJson, path);
        ILinearOperator a = matrixFile is null ? ReadDct(operatorJson) : DataReader.ReadMatrix(matrixFile);
        if (target.Length != a.Rows)
        {
            string expected = Invariant($"expected {a.Rows} entries, one for each row of the operator.");
            throw root["target"].Fault(Invariant($"has {target.Length} entries: {expected}"));
        }

        return (new Problem(a, target, loss, lambda), matrixFile);
    }

    /// <summary>The file that holds the operator's matrix, or null for a DCT.</summary>
    private static string? MatrixFileOf(JsonValue json, string problemPath)
    {
        string? folder = Path.GetDirectoryName(problemPath);
        JsonValue kind = json["kind"];
        return CellText.Name(kind.Text).ToLowerInvariant() switch
        {
            "dct" => null,
            "matrix" => Path.Combine(string.IsNullOrEmpty(folder) ? "." : folder, json["file"].Text),
            _ => throw kind.Fault($"must be 'dct' or 'matrix', but is {Wording.Quote(kind.Text)}."),
        };
    }

    private static PartialDct ReadDct(JsonValue json)
    {
        int columns = json["columns"].Integer(1, Limits.Dimension);
        int[] rows = json["rows"].Integers(0, columns - 1);

        bool isPlausible = columns <= Limits.FreeDctColumns || columns / Limits.DimensionPerEntry <= rows.Length;
        if (!isPlausible)
            throw json["columns"].Fault(Invariant($"is {columns}, too large to be meant for {rows.Length} rows."));

        return new PartialDct(columns, rows);
    }

    private static void Write(Utf8JsonWriter writer, Problem problem, string matrixName)
    {
        writer.WriteStartObject("operator");
        if (problem.Operator is PartialDct dct)
        {
            WriteDct(writer, dct);
        }
        else
        {
            writer.WriteString("kind", "matrix");
            writer.WriteString("file", matrixName);
        }

        writer.WriteEndObject();
        writer.WriteNumbers("target", problem.Target.Span);
        LossJson.Write(writer, problem.Loss);
        writer.WriteNumber("lambda", problem.Lambda);
    }

    private static void WriteDct(Utf8JsonWriter writer, PartialDct dct)
    {
        writer.WriteString("kind", "dct");
        writer.WriteNumber("columns", dct.Columns);
        writer.WriteStartArray("rows");
        foreach (int row in dct.RowIndices)
            writer.WriteNumberValue(row);
        writer.WriteEndArray();
    }
}
