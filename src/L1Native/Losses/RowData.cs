namespace L1Native;

/// <summary>
/// Encoded targets, and row weights. A row of weight 0 counts for nothing, even where its loss overflows.
/// </summary>
internal readonly ref struct RowData(ReadOnlySpan<double> targets, ReadOnlySpan<double> weights)
{
    public readonly ReadOnlySpan<double> Targets = targets;
    public readonly ReadOnlySpan<double> Weights = weights;
}

/// <summary>A prediction for each row, and the weighted derivatives of the loss there.</summary>
internal readonly record struct RowPoint(double[] Z, double[] Slopes, double[] Curvatures)
{
    public RowPoint(int rows)
        : this(BufferPool.Zeros<double>(rows), BufferPool.Zeros<double>(rows), BufferPool.Zeros<double>(rows)) { }

    /// <summary>Whatever else a coupled loss keeps of its work at these predictions.</summary>
    public double[] Memo { get; init; } = [];
}

/// <summary>The targets that a loss accepts, and the words that refuse another.</summary>
/// <param name="Least">The least valid target.</param>
/// <param name="Subject">What a message calls the targets.</param>
/// <param name="Rule">The words that follow "must be".</param>
internal sealed record TargetRange(double Least, string Subject, string Rule);
