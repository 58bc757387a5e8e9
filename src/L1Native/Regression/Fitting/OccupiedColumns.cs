namespace L1Native;

/// <summary>
/// The columns of a sparse matrix that have any entries. Hashed features leave most empty, and a job on the rest needs
/// memory and time for those alone. An empty column's coefficient is 0 in any case.
/// </summary>
internal sealed class OccupiedColumns
{
    private readonly FitJob given;
    private readonly int[] columns;

    private OccupiedColumns(FitJob given, int[] columns)
    {
        this.given = given;
        this.columns = columns;
    }

    /// <summary>
    /// Null unless most columns are empty. Ranks would differ in which, and a group's penalty counts its empty members.
    /// </summary>
    public static OccupiedColumns? Of(FitJob job)
    {
        if (job.Matrix is not SparseOperator matrix || job.IsSharded || job.Options.HasGroups)
            return null;

        int[] columns = matrix.ListOccupiedColumns();
        return columns.Length > 0 && 2L * columns.Length < matrix.Columns ? new OccupiedColumns(job, columns) : null;
    }

    /// <summary>The job on these columns alone.</summary>
    public FitJob CreateJob()
    {
        FitOptions options = given.Options;
        options = options with
        {
            FeatureNames = options.FeatureNames is { } names ? Array.ConvertAll(columns, j => names[j]) : null,
            PenaltyFactors = Narrow(options.PenaltyFactors),
            LowerBounds = Narrow(options.LowerBounds),
            UpperBounds = Narrow(options.UpperBounds),
            Start = Narrow(options.Start),
        };
        return given.OnColumns(columns, options, ((SparseOperator)given.Matrix).WithoutEmptyColumns(columns));
    }

    /// <summary>The same model on the caller's columns.</summary>
    public SparseModel Restore(SparseModel model)
    {
        int width = given.Matrix.Columns;
        return model with
        {
            Columns = width,
            Indices = Array.ConvertAll(model.Indices, k => k / columns.Length * width + columns[k % columns.Length]),
            FeatureNames = given.Options.FeatureNames,
        };
    }

    /// <summary>A value for each of the caller's columns, which is 0 for an empty one.</summary>
    public double[] Restore(double[] values) => Vectors.Expand(columns, values, given.Matrix.Columns);

    /// <summary>A shorter list is empty or holds one value for all. A longer one ends with an intercept.</summary>
    private ReadOnlyMemory<double> Narrow(ReadOnlyMemory<double> list)
    {
        int width = given.Matrix.Columns;
        return list.Length < width ? list : (double[])[.. columns.Select(j => list.Span[j]), .. list.Span[width..]];
    }
}
