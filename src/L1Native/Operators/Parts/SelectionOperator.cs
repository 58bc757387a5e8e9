namespace L1Native;

/// <summary>
/// Chosen entries of a vector, such as the pixels that were seen. Its adjoint puts zeros between them.
/// </summary>
public sealed class SelectionOperator : ILinearOperator
{
    /// <summary>The least share that repays handing it to another thread.</summary>
    private const int EntriesPerThread = 32_768;

    private readonly int[] rows;

    /// <summary>Takes the given distinct rows, counted from 0, of the identity with so many columns.</summary>
    public SelectionOperator(int columns, ReadOnlySpan<int> rows)
    {
        Require.Value(columns > 0, columns, "The number of columns", "1 or more");
        Require.Distinct(rows, columns, "row");
        this.rows = rows.ToArray();
        Columns = columns;
    }

    private enum Step
    {
        Gather,
        Clear,
        Scatter,
    }

    /// <summary>The entries taken, in the order given.</summary>
    public ReadOnlySpan<int> RowIndices => rows;

    /// <inheritdoc/>
    public int Rows => rows.Length;

    /// <inheritdoc/>
    public int Columns { get; }

    /// <inheritdoc/>
    public double? NormBound => 1;

    /// <inheritdoc/>
    public bool HasOrthonormalRows => true;

    bool ILinearOperator.IsThreadSafe => true;

    /// <inheritdoc/>
    public void Apply(ReadOnlySpan<double> x, Span<double> result) =>
        Run(Step.Gather, Require.Product(this, x, result), result);

    /// <inheritdoc/>
    public void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> result)
    {
        y = Require.AdjointProduct(this, y, result);
        Run(Step.Clear, y, result);
        Run(Step.Scatter, y, result);
    }

    private void Run(Step step, ReadOnlySpan<double> input, Span<double> result)
    {
        var job = new Job(step, rows, input, result);
        ThreadTeam.Run(ref job, ThreadTeam.PartsFor(Columns, EntriesPerThread));
    }

    private readonly ref struct Job(Step step, int[] rows, ReadOnlySpan<double> input, Span<double> result)
        : IParallelJob
    {
        private readonly ReadOnlySpan<double> input = input;
        private readonly Span<double> result = result;

        public void Run(int part, int parts)
        {
            (int from, int to) = ThreadTeam.Share(step == Step.Clear ? result.Length : rows.Length, part, parts);
            if (step == Step.Clear)
                result[from..to].Clear();
            else if (step == Step.Gather)
                Vectors.Gather(rows.AsSpan(from..to), input, result[from..to]);
            else
                Vectors.Place(rows.AsSpan(from..to), input[from..to], result);
        }
    }
}
