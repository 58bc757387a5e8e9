namespace L1Native;

/// <summary>
/// Writes the content of a checkpoint, as <see cref="ProgressReader"/> reads it. A list is its length and
/// then its items, and a missing number is NaN. The points' gaps, the curve's blends, and the points' intercepts and
/// explained deviances come last, since the first release's files end without them.
/// </summary>
internal sealed class ProgressWriter(BinaryWriter writer)
{
    public static byte[] Write(Progress progress)
    {
        var content = new MemoryStream();
        using var writer = new BinaryWriter(content);
        new ProgressWriter(writer).WriteProgress(progress);
        return content.ToArray();
    }

    private void WriteProgress(Progress progress)
    {
        WriteList(progress.Fingerprint, WriteDigest);
        WriteLoss(progress.Loss);
        writer.Write((int)progress.Status);
        WriteList(progress.Points, WritePathPoint);
        WriteList(progress.Curve, WriteCurvePoint);
        WriteList(progress.Positions, position => WriteSparse(position.Indices, position.Values));
        WriteList(progress.Points, point => WriteOptional(point.DualityGap));
        WriteList(progress.Curve, point => writer.Write(point.Relax));
        foreach (PathPoint point in progress.Points)
        {
            WriteList(point.Intercepts.ToArray(), writer.Write);
            writer.Write(point.ExplainedDeviance);
        }
    }

    private void WriteDigest(NamedDigest digest)
    {
        writer.Write(digest.Name);
        writer.Write(digest.Hash);
    }

    private void WriteLoss(Loss? loss)
    {
        writer.Write(loss?.Name ?? "");
        WriteOptional(loss?.Parameter);
    }

    private void WritePathPoint(PathPoint point)
    {
        WriteOutcome(point.Outcome);
        writer.Write(point.Intercept);
        WriteSparse(point.Indices.Span, point.Values.Span);
    }

    private void WriteOutcome(Outcome outcome)
    {
        writer.Write((int)outcome.Status);
        writer.Write(outcome.Objective);
        writer.Write(outcome.Lambda);
        writer.Write(outcome.Nonzeros);
        writer.Write(outcome.Residuals.Subgradient);
        writer.Write(outcome.Residuals.Proximal);
        writer.Write(outcome.Residuals.Weak);
        writer.Write(outcome.Tolerance);
        writer.Write((int)outcome.Certificate.Kind);
        WriteOptional(outcome.Certificate.SmallestEigenvalue);
        writer.Write(outcome.Iterations);
    }

    private void WriteCurvePoint(CrossValidationPoint point)
    {
        writer.Write(point.Lambda);
        writer.Write(point.Score);
        writer.Write(point.StandardError);
        writer.Write(point.Nonzeros);
    }

    private void WriteSparse(ReadOnlySpan<int> indices, ReadOnlySpan<double> values)
    {
        writer.Write(indices.Length);
        foreach (int index in indices)
            writer.Write(index);

        writer.Write(values.Length);
        foreach (double value in values)
            writer.Write(value);
    }

    private void WriteOptional(double? number) => writer.Write(number ?? double.NaN);

    private void WriteList<T>(IReadOnlyList<T> items, Action<T> writeItem)
    {
        writer.Write(items.Count);
        foreach (T item in items)
            writeItem(item);
    }
}
