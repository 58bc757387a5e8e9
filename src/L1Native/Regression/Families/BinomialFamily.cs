namespace L1Native;

/// <summary>Two labels, encoded as -1 and +1, or proportions that lie between them.</summary>
internal sealed class BinomialFamily(double[] targets) : Family(targets)
{
    private const string Need = "each label in at least 2 folds, and so at least 2 rows of the rarer one: ";

    public override int Strata => 2;

    public override IEnumerable<(int Stratum, string Need)> NeededStrata => [(0, Need), (1, Need)];

    protected override Score[] OwnScores => [Score.Auc, Score.ErrorRate];

    public override int StratumOf(int row) => Targets[row] > 0 ? 1 : 0;

    /// <summary>A proportion has some of each label.</summary>
    public override double ShareIn(int row, int stratum) => (1 + (stratum == 1 ? Targets[row] : -Targets[row])) / 2;

    public override double TargetForScores(int row) => ShareIn(row, stratum: 1);
}
