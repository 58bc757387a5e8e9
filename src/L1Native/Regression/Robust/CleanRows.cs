namespace L1Native;

/// <summary>The rows that agree with a fit which far rows have not captured, and the noise in them.</summary>
/// <param name="Marks">1 for each such row, and 0 for the others.</param>
/// <param name="Noise">The deviation of their residuals.</param>
/// <param name="Misfits">The size of each row's residual under that fit.</param>
internal sealed record CleanRows(double[] Marks, double Noise, double[] Misfits)
{
    /// <summary>A search that is only a second opinion tries no random subsets.</summary>
    public static CleanRows Find(Design design, bool isThorough) => new TrimmedSearch(design).Run(isThorough);
}
