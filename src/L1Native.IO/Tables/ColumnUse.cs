namespace L1Native.IO;

/// <summary>How a column's cells are read.</summary>
internal enum Role : byte
{
    /// <summary>Not read at all: ignored, or row names.</summary>
    Skip,

    /// <summary>No name and no values near the top, so that a value further down is a fault.</summary>
    Empty,

    /// <summary>A number in the matrix.</summary>
    Feature,

    /// <summary>A number kept apart: the target, a weight or an offset.</summary>
    Number,

    /// <summary>A text that is kept apart until it is coded as features.</summary>
    Category,

    /// <summary>A feature without values near the top. It is read both as a number and as a text.</summary>
    Undecided,

    /// <summary>A date or a time that a formula reads.</summary>
    Date,

    /// <summary>A class or a fold, which is a text or a number.</summary>
    Label,
}

/// <summary>A column's role, and where its values go.</summary>
/// <param name="Role">How its cells are read.</param>
/// <param name="Slot">Its place among a row's numbers in the matrix, if it has one.</param>
/// <param name="ApartSlot">Its place among the columns kept apart, if it has one.</param>
internal readonly record struct ColumnUse(Role Role, int Slot = TablePlan.None, int ApartSlot = TablePlan.None)
{
    public bool IsRead => Role is not (Role.Skip or Role.Empty);

    public bool IsInMatrix => Slot != TablePlan.None;

    public bool IsKeptApart => ApartSlot != TablePlan.None;
}
