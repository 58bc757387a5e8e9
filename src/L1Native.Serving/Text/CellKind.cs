namespace L1Native.IO;

/// <summary>What a cell holds, or a column as a whole.</summary>
internal enum CellKind : byte
{
    Empty,

    /// <summary>A spelling of a missing value, such as NA.</summary>
    Missing,
    Number,
    Text,

    /// <summary>A column that its file declares to hold categories, whatever they look like.</summary>
    Category,

    /// <summary>A column of truth values in which only true gets a feature.</summary>
    Indicator,
}
