namespace L1Native.Cli;

/// <summary>Checks the files that one job will write: none may replace an input, or another of them.</summary>
internal sealed class JobOutputs(Session session, IReadOnlyList<string?> inputs)
{
    private readonly List<string> claimed = [];

    /// <summary>Null if there is no path, or if this process saves nothing.</summary>
    public OutputFile? Claim(string? path)
    {
        if (session.Output(path, inputs) is not OutputFile file)
            return null;

        if (IsClaimed(file.Path))
            throw new ArgumentException($"Two outputs are both named '{path}'. Give each its own file.");

        // As an input, - would be standard input.
        claimed.Add(Path.GetFullPath(file.Path));
        return file;
    }

    /// <summary>The path has passed every other check, so only the earlier outputs can make it fail.</summary>
    private bool IsClaimed(string path)
    {
        try
        {
            _ = new OutputFile(path, claimed);
            return false;
        }
        catch (DataFileException)
        {
            return true;
        }
    }
}
