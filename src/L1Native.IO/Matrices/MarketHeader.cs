namespace L1Native.IO;

/// <summary>The banner and the size line of a Matrix Market file.</summary>
/// <param name="IsCoordinate">Whether entries come with their places, or all in column order.</param>
/// <param name="IsPattern">Whether entries have no value, and stand for 1.</param>
/// <param name="Mirror">The factor from an entry to its mirror image: 1 if symmetric, -1 if skew-symmetric, else 0.</param>
/// <param name="Rows">The number of rows.</param>
/// <param name="Columns">The number of columns.</param>
/// <param name="Entries">The number of entries in the file.</param>
/// <param name="Line">The size line's number.</param>
internal sealed record MarketHeader(
    bool IsCoordinate,
    bool IsPattern,
    int Mirror,
    int Rows,
    int Columns,
    long Entries,
    long Line
)
{
    public static bool IsData(ReadOnlySpan<char> line) => CellText.Trim(line) is [not '%', ..];

    public static MarketHeader Read(ReadContext context, string head)
    {
        var lines = new LineReader(head, 1);
        ReadOnlySpan<char> text;
        while (lines.Next(out text) && CellText.Trim(text).IsEmpty) { }

        string[] words = Words(text);
        if (
            words
            is not [
                "%%matrixmarket"
                or "%matrixmarket",
                "matrix",
                "coordinate"
                or "array",
                string field,
                string symmetry,
            ]
        )
        {
            throw context.Fault(
                "expected a banner such as '%%MatrixMarket matrix coordinate real general'.",
                lines.Number
            );
        }

        bool coordinate = words[2] == "coordinate";
        if (field == "complex")
            throw context.Fault("the matrix is complex, and only real ones can be fitted.", lines.Number);
        if (field is not ("real" or "double" or "integer" or "unsigned-integer") && !(coordinate && field == "pattern"))
        {
            throw context.Fault(
                $"the field {Wording.Quote(field)} is not real, integer, or pattern with coordinates.",
                lines.Number
            );
        }

        int mirror = symmetry switch
        {
            "general" => 0,
            "symmetric" or "hermitian" => 1,
            "skew-symmetric" => -1,
            _ => throw context.Fault(
                $"the symmetry {Wording.Quote(symmetry)} is not general, symmetric or skew-symmetric.",
                lines.Number
            ),
        };
        while (lines.Next(out text) && !IsData(text)) { }

        long[] sizes = Array.ConvertAll(Words(text), word => LineReader.TryParseCount(word, out long size) ? size : -1);
        if (sizes.Length != (coordinate ? 3 : 2) || sizes.Contains(-1))
        {
            throw context.Fault(
                $"expected the numbers of {(coordinate ? "rows, columns and entries" : "rows and columns")}.",
                lines.Number
            );
        }

        (long rows, long columns) = (sizes[0], sizes[1]);
        if (mirror != 0 && rows != columns)
            throw context.Fault(
                Invariant($"a {symmetry} matrix must be square, but this is {rows} x {columns}."),
                lines.Number
            );
        context.RequirePlausibleShape(
            rows,
            columns,
            coordinate ? sizes[2] : (long)((double)rows * columns),
            lines.Number
        );
        long entries =
            coordinate ? sizes[2]
            : mirror == 0 ? rows * columns
            : rows * (rows + mirror) / 2;
        return new(coordinate, field == "pattern", mirror, (int)rows, (int)columns, entries, lines.Number);
    }

    private static string[] Words(ReadOnlySpan<char> line) =>
        CellText.Trim(line).ToString().ToLowerInvariant().Split([' ', '\t'], 7, StringSplitOptions.RemoveEmptyEntries);
}
