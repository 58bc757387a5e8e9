namespace L1Native;

/// <summary>Which entry point was called. Checkpoints hold these numbers.</summary>
internal enum JobKind
{
    Fit = 0,
    Path = 1,
}
