namespace L1Native;

/// <summary>What a working set needs of an objective, or of one block of its columns and rows.</summary>
internal interface IColumnProblem
{
    ILinearOperator Operator { get; }

    ColumnCache? Cache { get; }

    Loss Loss { get; }

    /// <summary>The rows that this process holds.</summary>
    int OwnRows { get; }

    double TotalRows { get; }

    RowSpace Rows { get; }

    WorkCounter Work { get; }

    int Dimension { get; }

    double[] X { get; }

    double[] Gradient { get; }

    Penalty Penalty { get; }

    GradientScreen? Screen { get; }
}
