using System.Text.Json;

namespace L1Native.IO;

/// <summary>A <see cref="Problem"/> as JSON: an operator, a target, a loss and lambda.</summary>
public static class ProblemFile
{
    /// <summary>
    /// The version that brought operators in parts. Other files keep the first, which older releases read.
    /// </summary>
    private const int VersionWithParts = 2;

    /// <summary>Reads a problem file.</summary>
    /// <exception cref="DataFileException">The file or a matrix is broken, or is of a newer version.</exception>
    public static Problem Load(string path) => Load(path, out _);

    /// <summary>Reads a problem file, and tells the first matrix file that it names, if any.</summary>
    /// <exception cref="DataFileException">The file or a matrix is broken, or is of a newer version.</exception>
    public static Problem Load(string path, out string? matrixFile)
    {
        List<string> matrixFiles = [];
        Problem problem = Load(path, matrixFiles, lambda: null);
        matrixFile = matrixFiles.FirstOrDefault();
        return problem;
    }

    /// <summary>
    /// Reads a problem file, and adds each matrix file that it names to a list, so that no output overwrites one.
    /// A lambda that is given here replaces the file's, which may then be missing.
    /// </summary>
    /// <exception cref="DataFileException">The file or a matrix is broken, or is of a newer version.</exception>
    public static Problem Load(string path, ICollection<string> matrixFiles, double? lambda)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(matrixFiles);
        if (lambda is < 0 or double.NaN or double.PositiveInfinity)
            throw new ArgumentException(Invariant($"Lambda must be finite and not negative, but is {lambda}."));
        return JsonFile.Read(path, VersionWithParts, root => Read(root, path, matrixFiles, lambda));
    }

    /// <summary>
    /// Writes a problem file. A matrix, a view or an operator of your own goes beside it in Matrix Market form, under
    /// the file's name with <c>.mtx</c> added. Further ones get <c>.2.mtx</c> and so on.
    /// </summary>
    /// <exception cref="ArgumentException">The problem has a custom loss, or too many parts for a file.</exception>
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

        if (CountParts(problem.Operator) > Limits.OperatorParts)
            throw new ArgumentException(Invariant($"A problem file holds at most {Limits.OperatorParts} parts."));

        var operators = new OperatorWriter(file);
        operators.WriteMatrices(problem.Operator);
        int version = OperatorWriter.IsInParts(problem.Operator) ? VersionWithParts : JsonFile.FirstVersion;
        file.Write(stream => JsonFile.Write(stream, version, indented: false, json => Write(json, problem, operators)));
    }

    private static int CountParts(ILinearOperator a) => 1 + ((a as ComposedOperator)?.Parts.Sum(CountParts) ?? 0);

    private static Problem Read(JsonValue root, string path, ICollection<string> matrixFiles, double? lambda)
    {
        JsonValue operatorJson = root["operator"];
        double[] target = root["target"].Numbers();
        Loss loss = LossJson.Read(root["loss"]);
        lambda ??= root["lambda"].Number;

        ILinearOperator a = new OperatorReader(path, target.Length, matrixFiles).Read(operatorJson);
        if (target.Length != a.Rows)
        {
            string expected = Invariant($"expected {a.Rows} entries, one for each row of the operator.");
            throw root["target"].Fault(Invariant($"has {target.Length} entries: {expected}"));
        }

        return new Problem(a, target, loss, lambda.Value);
    }

    private static void Write(Utf8JsonWriter writer, Problem problem, OperatorWriter operators)
    {
        writer.WritePropertyName("operator");
        operators.Write(writer, problem.Operator);
        writer.WriteNumbers("target", problem.Target.Span);
        LossJson.Write(writer, problem.Loss);
        writer.WriteNumber("lambda", problem.Lambda);
    }
}
