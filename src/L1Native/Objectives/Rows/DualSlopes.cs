namespace L1Native;

/// <summary>A slope for each row: those at some predictions, perhaps shifted since.</summary>
/// <param name="origin">The predictions.</param>
/// <param name="values">The slopes.</param>
internal ref struct DualSlopes(RowPoint origin, Span<double> values)
{
    public RowPoint Origin { get; } = origin;

    public Span<double> Values { get; } = values;

    /// <summary>A bound on the shifts' total length in the Hessian's norm, for a loss that needs it.</summary>
    public double Distance { get; set; }

    /// <summary>A bound on how far they move any one prediction, likewise.</summary>
    public double Reach { get; set; }
}
