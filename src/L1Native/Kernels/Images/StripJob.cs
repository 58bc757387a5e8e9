namespace L1Native.Kernels;

/// <summary>A transform of each real line, which works on a strip of lines at a time.</summary>
internal interface ILineTransform
{
    /// <summary>Transforms the strips in a range. The target may be the source.</summary>
    void Transform(Lines source, Lines target, int from, int to, FftDirection direction);
}

/// <summary>Shares the strips of an image's rows, or of its columns, between threads.</summary>
internal readonly struct StripJob(ILineTransform transform, Lines source, Lines target, FftDirection direction)
    : IParallelJob
{
    public static void Run(ILineTransform transform, Lines source, Lines target, FftDirection direction, int parts)
    {
        var job = new StripJob(transform, source, target, direction);
        ThreadTeam.Run(ref job, parts);
    }

    public void Run(int part, int parts)
    {
        (int from, int to) = ThreadTeam.Share(source.Strips, part, parts, multiple: 1);
        transform.Transform(source, target, from, to, direction);
    }
}
