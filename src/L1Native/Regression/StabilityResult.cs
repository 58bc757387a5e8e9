using static System.FormattableString;

namespace L1Native;

/// <summary>Meinshausen and Bühlmann's stability selection: how often half of the rows choose each feature.</summary>
public sealed class StabilityResult
{
    /// <summary>The share from which a feature usually counts as stable.</summary>
    internal const double UsualShare = 0.75;

    internal StabilityResult() { }

    /// <summary>
    /// For each column, the share of the half-samples in which it was among the first <see cref="Size"/> to enter the
    /// path. A forced column has 1, and the columns of a group share theirs.
    /// </summary>
    public ReadOnlyMemory<double> Shares { get; internal init; }

    /// <summary>How many features, or groups of them, each half-sample chose at most.</summary>
    public int Size { get; internal init; }

    /// <summary>How many it chose from: those that are penalised and not constant.</summary>
    public int Candidates { get; internal init; }

    /// <summary>
    /// A bound on the expected number of features that have no effect and yet reach a share. It assumes that all such
    /// features are equally likely to be chosen, and no likelier than by chance.
    /// </summary>
    /// <param name="share">Above 0.5, and at most 1.</param>
    public double ExpectedFalseChoices(double share = UsualShare)
    {
        Require.Value(share is > 0.5 and <= 1, share, "The share", "above 0.5 and at most 1");
        return Candidates == 0 ? 0 : (double)Size * Size / ((2 * share - 1) * Candidates);
    }

    /// <summary>How many columns reach the usual share, and the bound on the false choices among them.</summary>
    public override string ToString()
    {
        int stable = Shares.ToArray().Count(share => share >= UsualShare);
        return Invariant($"{stable} of {Shares.Length} columns reach a share of {UsualShare}, ")
            + Invariant($"with at most {ExpectedFalseChoices():G2} false choices expected");
    }
}
