namespace L1Native;

/// <summary>
/// The coefficients that are not 0, in the data's units. A multinomial model has an intercept for each class, and its
/// indices count through the columns class after class.
/// </summary>
internal sealed record SparseModel(int Columns, double[] Intercepts, int[] Indices, double[] Values)
{
    public bool NeedsOffsets { get; init; }

    public double[] Classes { get; init; } = [];

    public IReadOnlyList<string>? FeatureNames { get; init; }

    public BaselineHazard? Baseline { get; init; }

    public IReadOnlyDictionary<int, BaselineHazard>? BaselinesByStratum { get; init; }

    /// <summary>The one intercept of a model without classes, and otherwise 0.</summary>
    public double Intercept => Classes.Length == 0 ? Intercepts[0] : 0;

    /// <summary>A model of a job's data.</summary>
    public static SparseModel Of(FitJob job, double[] intercepts, int[] indices, double[] values) =>
        new(job.Matrix.Columns, intercepts, indices, values)
        {
            NeedsOffsets = job.Shape.HasOffsets,
            Classes = job.Family.Classes,
            FeatureNames = job.Options.FeatureNames,
        };

    /// <summary>The model that lies a share of the way from this one to another.</summary>
    public SparseModel Towards(SparseModel other, double share)
    {
        var mixed = new SortedDictionary<int, double>();
        foreach ((int index, double value) in Indices.Zip(Values))
            mixed[index] = (1 - share) * value;
        foreach ((int index, double value) in other.Indices.Zip(other.Values))
            mixed[index] = mixed.GetValueOrDefault(index) + share * value;

        double[] intercepts = [.. Intercepts.Zip(other.Intercepts, (from, to) => double.Lerp(from, to, share))];
        return this with { Intercepts = intercepts, Indices = [.. mixed.Keys], Values = [.. mixed.Values] };
    }

    public RegressionModel ToModel(Loss loss, double lambda, SolveStatus status = SolveStatus.Converged) =>
        new(loss, Intercepts, Columns, Indices, Values, lambda, Classes)
        {
            NeedsOffsets = NeedsOffsets,
            Baseline = Baseline,
            BaselinesByStratum = BaselinesByStratum,
            Status = status,
            FeatureNames = FeatureNames,
        };
}
