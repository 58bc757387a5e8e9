using System.Text.Json;

namespace L1Native.IO;

/// <summary>A <see cref="Problem"/> as JSON: an operator, a target, a loss and lambda.</summary>
public static class ProblemFile
{
    /// <summary>Reads a problem file.</summary>
    /// <exception cref="DataFileException">The file or its matrix is broken, or it comes from a newer version.</exception>
    public static Problem Load(string path) => Load(path, out _);

    /// <summary>Reads a problem file, and tells which matrix file it names, if any, so that no output overwrites that.</summary>
    /// <exception cref="DataFileException">The file or its matrix is broken, or it comes from a newer version.</exception>
    public static Problem Load(string path, out string? matrixFile)
    {
        ArgumentNullException.ThrowIfNull(path);
        string? matrix = null;
        Problem problem = JsonFile.Read(path, root =>
        {
            JsonValue json = root["operator"];
            (double[] target, Loss loss, double lambda) = (
                root["target"].Numbers(),
                LossJson.Read(root["loss"]),
                root["lambda"].Number
            );
            ILinearOperator op = CellText.Name(json["kind"].Text).ToLowerInvariant() switch
            {
                "dct" => ReadDct(json),
                "matrix" => DataReader.ReadMatrix(
                    matrix = Path.Combine(
                        Path.GetDirectoryName(path) is [_, ..] folder ? folder : ".",
                        json["file"].Text
                    )
                ),
                _ => throw json["kind"].Fault($"must be 'dct' or 'matrix', but is {Wording.Quote(json["kind"].Text)}."),
            };
            return target.Length == op.Rows
                ? new Problem(op, target, loss, lambda)
                : throw root["target"]
                    .Fault(
                        Invariant(
                            $"has {target.Length} entries: expected {op.Rows} entries, one for each row of the operator."
                        )
                    );
        });
        matrixFile = matrix;
        return problem;
    }

    /// <summary>Writes a problem file. An operator other than a partial DCT goes beside it in Matrix Market form, as the file's name with <c>.mtx</c> added.</summary>
    /// <exception cref="DataFileException">A file cannot be written.</exception>
    public static void Save(Problem problem, OutputFile file)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(file);
        string matrix = Path.GetFileName(file.Path) + ".mtx";
        if (problem.Operator is not PartialDct)
            file.Beside(matrix).WriteText(text => MarketWriter.Write(text, problem.Operator));
        file.Write(stream => JsonFile.Write(stream, indented: false, writer =>
            {
                writer.WriteStartObject("operator");
                writer.WriteString("kind", problem.Operator is PartialDct ? "dct" : "matrix");
                if (problem.Operator is PartialDct dct)
                    WriteDct(writer, dct);
                else
                    writer.WriteString("file", matrix);
                writer.WriteEndObject();
                writer.WriteNumbers("target", problem.Target.Span);
                LossJson.Write(writer, problem.Loss);
                writer.WriteNumber("lambda", problem.Lambda);
            }));
    }

    private static PartialDct ReadDct(JsonValue json)
    {
        int columns = json["columns"].Integer(1, Limits.Dimension);
        int[] rows = json["rows"].Integers(0, columns - 1);
        return columns <= Limits.FreeDctColumns || columns / Limits.DimensionPerEntry <= rows.Length
            ? new PartialDct(columns, rows)
            : throw json["columns"].Fault(Invariant($"is {columns}, too large to be meant for {rows.Length} rows."));
    }

    private static void WriteDct(Utf8JsonWriter writer, PartialDct dct)
    {
        writer.WriteNumber("columns", dct.Columns);
        writer.WriteStartArray("rows");
        foreach (int row in dct.RowIndices)
            writer.WriteNumberValue(row);
        writer.WriteEndArray();
    }
}
