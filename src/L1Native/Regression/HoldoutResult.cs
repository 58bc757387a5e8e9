using static System.FormattableString;

namespace L1Native;

/// <summary>
/// A 95% sandwich interval for a kept feature's coefficient in the unpenalised model of the kept features alone. It
/// says nothing of the features that were left out, and is not adjusted for the number of intervals.
/// </summary>
public sealed class CoefficientInterval
{
    internal CoefficientInterval() { }

    /// <summary>The feature's column, from 0.</summary>
    public int Column { get; internal init; }

    /// <summary>
    /// In a multinomial model, the class's place. Its coefficient is measured from the mean over all classes.
    /// </summary>
    public int ClassPlace { get; internal init; }

    /// <summary>The coefficient that the held-out rows give it.</summary>
    public double Estimate { get; internal init; }

    /// <summary>The estimate's standard error.</summary>
    public double StandardError { get; internal init; }

    /// <summary>The lower end.</summary>
    public double Low { get; internal init; }

    /// <summary>The upper end.</summary>
    public double High { get; internal init; }

    /// <summary>The column, its estimate and the interval.</summary>
    public override string ToString() => Invariant($"column {Column}: {Estimate:G4}, from {Low:G4} to {High:G4}");
}

/// <summary>What the rows that were kept out of a fit say of it.</summary>
public sealed class HoldoutResult
{
    internal HoldoutResult(int[] rows, IReadOnlyDictionary<string, double> scores, List<CoefficientInterval> intervals)
    {
        Rows = rows;
        Scores = scores;
        Intervals = intervals;
    }

    /// <summary>The rows, counted from 0.</summary>
    public IReadOnlyList<int> Rows { get; }

    /// <summary>
    /// The model's scores on them, by name: those of <see cref="Score.AllFor"/>, and the one that chose lambda.
    /// </summary>
    public IReadOnlyDictionary<string, double> Scores { get; }

    /// <summary>One for each coefficient that is not 0. Where some are lacking, the fit's warnings say why.</summary>
    public IReadOnlyList<CoefficientInterval> Intervals { get; }

    /// <summary>The numbers of rows and intervals, and the scores.</summary>
    public override string ToString()
    {
        string scores = string.Concat(Scores.Select(score => Invariant($", {score.Key} {score.Value:G4}")));
        return Invariant($"held-out rows {Rows.Count}{scores}, intervals {Intervals.Count}");
    }
}
