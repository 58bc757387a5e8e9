namespace L1Native.IO;

/// <summary>The place of the next entry of a Matrix Market array, which goes down each column in turn.</summary>
internal sealed class MarketArrayCursor
{
    private readonly int rows;
    private readonly MarketSymmetry symmetry;

    public MarketArrayCursor(int rows, MarketSymmetry symmetry)
    {
        this.rows = rows;
        this.symmetry = symmetry;
        Row = FirstListedRow();
    }

    public int Row { get; private set; }

    public int Column { get; private set; }

    public void Advance()
    {
        Row++;
        if (Row != rows)
            return;

        Column++;
        Row = FirstListedRow();
    }

    private int FirstListedRow() =>
        symmetry switch
        {
            MarketSymmetry.Symmetric => Column,
            MarketSymmetry.SkewSymmetric => Column + 1,
            _ => 0,
        };
}
