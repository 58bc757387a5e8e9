namespace L1Native;

/// <summary>Least squares on all rows, with the square problem that stands in for them.</summary>
internal sealed record CompressedProblem(Design Design, Response Response, RowCompression Compression)
{
    public Fitter CreateFitter() => Fitter.CreateCompressed(Design, Response, Compression);

    /// <summary>A model's mean loss. Both are in the data's units.</summary>
    public double LossOf(SparseModel sparse)
    {
        RegressionModel model = sparse.ToModel(Response.Loss, lambda: 0);
        using var point = new Scratch(Compression.Rows.Count);
        Design.ToPoint([.. model.Coefficients, model.Intercept], Response, point.Span);

        using var predictions = new Scratch(Compression.Rows.Count);
        Compression.Operator.Apply(point.Span, predictions.Span);
        return (Compression.Rows.Sum(predictions.Span) + Compression.Constant) * Response.ValueUnit;
    }
}
