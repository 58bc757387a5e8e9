namespace L1Native.IO;

/// <summary>One figure that has left its margin, for better or worse.</summary>
public sealed class BaselineChange
{
    internal BaselineChange(string problem, string figure, string before, string now, bool isRegression)
    {
        Problem = problem;
        Figure = figure;
        Before = before;
        Now = now;
        IsRegression = isRegression;
    }

    /// <summary>The problem's name, or "geometric mean" for a cost over all of them.</summary>
    public string Problem { get; }

    /// <summary>A work count's name, "bytes", "objective", "status", or "problem" if only one side has it.</summary>
    public string Figure { get; }

    /// <summary>The figure in the saved baseline, as text.</summary>
    public string Before { get; }

    /// <summary>The figure now, as text.</summary>
    public string Now { get; }

    /// <summary>Whether the change should fail a check.</summary>
    public bool IsRegression { get; }

    /// <summary>The change in one line, as for a test's message.</summary>
    public override string ToString() => $"{Problem}: {Figure} went from {Before} to {Now}";
}
