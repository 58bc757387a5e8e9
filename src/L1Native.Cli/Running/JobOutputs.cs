namespace L1Native.Cli;

/// <summary>Checks the files that one job will write: none may replace an input, or another of them.</summary>
internal sealed class JobOutputs(Session session, IReadOnlyList<string?> inputs)
{
    private readonly HashSet<string> claimed = [];

    /// <summary>Null if there is no path, or if this process saves nothing.</summary>
    public OutputFile? Claim(string? path)
    {
        if (path is null)
            return null;

        OutputFile? file = session.Output(path, inputs);
        bool isFirstClaim = claimed.Add(Path.GetFullPath(path));
        if (!isFirstClaim)
            throw new ArgumentException($"Two outputs are both named '{path}'. Give each its own file.");
        return file;
    }
}
