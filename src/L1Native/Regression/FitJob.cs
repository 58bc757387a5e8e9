namespace L1Native;

/// <summary>The checked inputs of one fit, with its clock and its count of work. A fold is the same job under other weights.</summary>
internal sealed class FitJob
{
    private FitJob(
        MatrixOperator matrix,
        double[] targets,
        ReadOnlySpan<double> weights,
        FitOptions options,
        Deadline deadline
    )
    {
        (Matrix, Targets, Options, Deadline, Ranks) = (matrix, targets, options, deadline, new(options.Reducer));
        Weights = new double[matrix.Rows];
        double largest = Ranks.Max(Vectors.MaxAbs(weights));
        Require.That(largest >= 1e-300, "There is nothing to fit: no row has a positive weight.");
        Vectors.Scale(1 / largest, weights, Weights);
        Vectors.Scale(1 / Ranks.Sum(Vectors.Sum(Weights)), Weights, Weights);
        Statistics = new(Weights, Ranks);
    }

    public MatrixOperator Matrix { get; }

    /// <summary>Encoded as the loss's formulas take them.</summary>
    public double[] Targets { get; }

    /// <summary>They sum to 1 over all ranks.</summary>
    public double[] Weights { get; }

    public FitOptions Options { get; }

    public Deadline Deadline { get; }

    public Ranks Ranks { get; }

    public RowStatistics Statistics { get; }

    public WorkCounter Work { get; } = new();

    /// <summary>The rows that have weight, on all ranks.</summary>
    public double CountRows() => Ranks.Sum(Vectors.CountNonzeros(Weights));

    public static FitJob Create(MatrixOperator matrix, ReadOnlySpan<double> target, FitOptions options)
    {
        var ranks = new Ranks(options.Reducer);
        var deadline = new Deadline(options, ranks);
        if (ranks.AreMany)
            matrix = Agreement.OnShard(matrix, options, ranks);
        double[] given = target.ToArray(),
            weights = options.Weights.IsEmpty ? new double[matrix.Rows] : options.Weights.ToArray();
        ranks.Check(() =>
        {
            options.Validate(matrix.Rows, matrix.Columns);
            Require.Length(given.Length, matrix.Rows, "The target");
            Require.Finite(given, "The target");
        });
        Require.That(ranks.Any(matrix.Rows > 0), "There is nothing to fit: the data has no rows.");
        if (options.Weights.IsEmpty)
            weights.AsSpan().Fill(1);
        for (int i = 0; i < given.Length; i++)
        {
            if (weights[i] == 0)
                given[i] = 0; // However large, it must not reach a sum.
        }

        return new(matrix, RowLosses.Encode(options.Loss, given, weights, ranks), weights, options, deadline);
    }

    public FitJob With(ReadOnlySpan<double> weights, FitOptions options) =>
        new(Matrix, Targets, weights, options, Deadline);
}
