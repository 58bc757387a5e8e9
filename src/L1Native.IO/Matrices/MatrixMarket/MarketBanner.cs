namespace L1Native.IO;

/// <summary>How the entries of a Matrix Market file get their places.</summary>
internal enum MarketLayout
{
    /// <summary>Each entry comes with its row and column.</summary>
    Coordinate,

    /// <summary>Every entry is listed, column after column.</summary>
    Array,
}

/// <summary>Whether a Matrix Market file lists one triangle, and how that gives the other.</summary>
internal enum MarketSymmetry
{
    General,
    Symmetric,
    SkewSymmetric,
}

/// <summary>The first line of a Matrix Market file.</summary>
/// <param name="Layout">How entries get their places.</param>
/// <param name="IsPattern">Whether entries have no value, and stand for 1.</param>
/// <param name="Symmetry">How entries are mirrored.</param>
/// <param name="SymmetryName">The file's own word for that, for messages.</param>
internal sealed record MarketBanner(MarketLayout Layout, bool IsPattern, MarketSymmetry Symmetry, string SymmetryName)
{
    /// <summary>Reads a banner from its words, in lower case.</summary>
    public static MarketBanner Parse(ReadContext context, string[] words, long line)
    {
        if (words is not [string mark, "matrix", string layoutName, string field, string symmetryName])
            throw NoBanner(context, line);
        if (mark is not ("%%matrixmarket" or "%matrixmarket"))
            throw NoBanner(context, line);

        MarketLayout layout = layoutName switch
        {
            "coordinate" => MarketLayout.Coordinate,
            "array" => MarketLayout.Array,
            _ => throw NoBanner(context, line),
        };
        RequireRealField(context, field, layout, line);
        MarketSymmetry symmetry = ParseSymmetry(context, symmetryName, line);
        return new MarketBanner(layout, IsPattern: field == "pattern", symmetry, symmetryName);
    }

    private static void RequireRealField(ReadContext context, string field, MarketLayout layout, long line)
    {
        if (field == "complex")
            throw context.Fault("the matrix is complex, and only real ones can be fitted.", line);

        bool isNumber = field is "real" or "double" or "integer" or "unsigned-integer";
        bool isPattern = field == "pattern" && layout == MarketLayout.Coordinate;
        if (isNumber || isPattern)
            return;
        string cause = $"the field {Wording.Quote(field)} is not real, integer, or pattern with coordinates.";
        throw context.Fault(cause, line);
    }

    private static MarketSymmetry ParseSymmetry(ReadContext context, string name, long line) =>
        name switch
        {
            "general" => MarketSymmetry.General,
            "symmetric" or "hermitian" => MarketSymmetry.Symmetric,
            "skew-symmetric" => MarketSymmetry.SkewSymmetric,
            _ => throw context.Fault(
                $"the symmetry {Wording.Quote(name)} is not general, symmetric or skew-symmetric.",
                line
            ),
        };

    private static DataFileException NoBanner(ReadContext context, long line) =>
        context.Fault("expected a banner such as '%%MatrixMarket matrix coordinate real general'.", line);
}
