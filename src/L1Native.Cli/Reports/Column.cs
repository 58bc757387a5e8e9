namespace L1Native.Cli;

internal enum Side
{
    Left,
    Right,
}

/// <summary>A column of a <see cref="TextTable"/>, and the side on which its cells line up.</summary>
internal sealed record Column(string Heading, Side Side)
{
    public static Column Left(string heading) => new(heading, Side.Left);

    public static Column Right(string heading) => new(heading, Side.Right);
}
