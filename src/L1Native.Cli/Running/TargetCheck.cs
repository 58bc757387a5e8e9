namespace L1Native.Cli;

/// <summary>
/// Refuses a target that its loss cannot take. The library would too, but it cannot name the file's line.
/// </summary>
internal static class TargetCheck
{
    public static void Run(DataSet data, Loss loss)
    {
        ReadOnlySpan<double> targets = data.Target.Span;
        for (int row = 0; row < targets.Length; row++)
        {
            if (loss.IsValidTarget(targets[row]) || data.Weights?.Span[row] == 0)
                continue;

            string place = data.SourceLine(row) is long line ? $"line {line}" : $"row {data.SourceRow(row) + 1}";
            string rule = loss.IsValidTarget(0) ? "targets that are not negative" : "positive targets";
            string hint = targets[row] == 0 ? " The tweedie loss allows 0." : "";
            throw new ArgumentException(
                $"The {loss.Name} loss needs {rule}, but {place} has {Words.Number(targets[row])}.{hint}"
            );
        }
    }
}
