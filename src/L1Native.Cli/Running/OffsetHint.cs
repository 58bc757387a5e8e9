namespace L1Native.Cli;

/// <summary>Notices an exposure that was given as an offset, where its logarithm belongs.</summary>
internal static class OffsetHint
{
    /// <summary>As a logarithm, this much is an exposure of 500 million. Beyond it, an offset is hardly one.</summary>
    private const double LargestLikelyLogarithm = 20;

    public static void Give(DataSet data, Loss loss, ReadOptions reading, Session session)
    {
        bool isOfCounts = loss is { Link: LinkFunction.Log, Ties: null } && loss.IsValidTarget(0);
        if (!isOfCounts || reading.Exposure is not null || !LooksRaw(data.Offsets.GetValueOrDefault().Span))
            return;

        string advice = reading.Offset is null ? "give its logarithm" : "use --exposure in place of --offset";
        session.Note(
            "Warning: the offsets are added to the logarithm of the mean as they are. "
                + $"If they are an exposure, {advice}."
        );
    }

    /// <summary>
    /// An exposure is positive, and is large, or counts whole units, or is a share of a period up to exactly 1.
    /// Logarithms are none of these but by chance.
    /// </summary>
    private static bool LooksRaw(ReadOnlySpan<double> offsets)
    {
        double greatest = 0;
        bool areWhole = true;
        foreach (double offset in offsets)
        {
            if (offset <= 0)
                return false;
            greatest = Math.Max(greatest, offset);
            areWhole &= double.IsInteger(offset);
        }

        return !offsets.IsEmpty && (greatest is > LargestLikelyLogarithm or 1 || areWhole);
    }
}
