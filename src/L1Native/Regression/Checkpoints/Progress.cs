namespace L1Native;

/// <summary>What a path or cross-validation has finished. None of it belongs to any one rank's rows.</summary>
internal sealed class Progress(NamedDigest[] fingerprint)
{
    /// <summary>The hashes of the options and the data.</summary>
    public NamedDigest[] Fingerprint { get; set; } = fingerprint;

    /// <summary>The version of the file that it came from.</summary>
    public int Version { get; set; } = CheckpointFile.NewestVersion;

    /// <summary>With its estimated parameter. Null until something is finished.</summary>
    public Loss? Loss { get; set; }

    /// <summary>A path's finished points.</summary>
    public List<PathPoint> Points { get; init; } = [];

    /// <summary>A cross-validation's finished points.</summary>
    public List<CrossValidationPoint> Curve { get; set; } = [];

    /// <summary>The first status other than converged behind the curve.</summary>
    public SolveStatus Status { get; set; }

    /// <summary>One for a path, and one for each fold of a cross-validation.</summary>
    public Position[] Positions { get; set; } = [];

    /// <summary>
    /// For a job whose forced columns were replaced. A version 1 file's positions are on the given ones.
    /// </summary>
    public void ForgetOldPositions()
    {
        if (Version == 1)
            Positions = Array.ConvertAll(Positions, _ => new Position([], []));
    }
}
