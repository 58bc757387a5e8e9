namespace L1Native;

/// <summary>
/// A job's target, and all that depends on its kind: its inputs for each row, its outputs, the strata of its folds and
/// its scores. The rest of a fit asks this, and never which loss it has. As it stands here, the target is a quantity.
/// </summary>
internal class Family(double[] targets)
{
    /// <summary>This rank's rows' targets, encoded as the loss's formulas take them.</summary>
    public double[] Targets => targets;

    /// <summary>The sorted labels of a multinomial target. Empty for any other.</summary>
    public virtual double[] Classes => [];

    /// <summary>How many linear predictions each row has.</summary>
    public int Outputs => Math.Max(1, Classes.Length);

    /// <summary>
    /// Whether the loss is the same if a constant is added to every prediction, so that it needs no intercept.
    /// </summary>
    public virtual bool IgnoresIntercept => false;

    /// <summary>Whether a target's size counts in the loss, so that a far one can decide a fit.</summary>
    public virtual bool IsQuantity => true;

    /// <summary>What a checkpoint must recognise of each row, under the names that it saves.</summary>
    public virtual (string Name, double[] Values)[] Inputs => [("the target", targets)];

    public virtual IEnumerable<string> Warnings => [];

    /// <summary>The number of kinds of row, which the folds share evenly.</summary>
    public virtual int Strata => 1;

    /// <summary>The strata that every fit must train on, each with what a refusal says of it.</summary>
    public virtual IEnumerable<(int Stratum, string Need)> NeededStrata => [];

    /// <summary>The built-in scores that it has, beyond those of any quantity.</summary>
    protected virtual Score[] OwnScores => [];

    /// <summary>Checks the targets that have weight, and the options that depend on their kind.</summary>
    public static Family Of(ILinearOperator matrix, double[] targets, double[] weights, FitOptions options)
    {
        var ranks = new Ranks(options.Reducer);
        double[] encoded = TargetCoding.Encode(options.Loss, targets, weights, ranks);
        Family family = OfEncoded(encoded, weights, matrix.Columns, options);
        ranks.Check(() => family.Validate(matrix, options));
        return family;
    }

    public static Family OfEncoded(double[] targets, double[] weights, int columns, FitOptions options) =>
        options.Loss switch
        {
            { Ties: not null } => new SurvivalFamily(targets, weights, options),
            { Link: LinkFunction.Softmax } => new MultinomialFamily(targets, weights, columns, new(options.Reducer)),
            { Link: LinkFunction.Logit } => new BinomialFamily(targets),
            _ => new Family(targets),
        };

    /// <summary>The loss on a job's rows, in the solver's units.</summary>
    public virtual Response ResponseOn(FitJob job, Loss loss) => Response.OfSeparableLoss(job, loss);

    /// <summary>A model as the user gets it.</summary>
    public virtual SparseModel Present(SparseModel model, Blend fitted, JobKind kind) => model;

    public virtual int StratumOf(int row) => 0;

    /// <summary>The share of a row's weight that lies in a stratum.</summary>
    public virtual double ShareIn(int row, int stratum) => StratumOf(row) == stratum ? 1 : 0;

    /// <summary>A row's target as a <see cref="Score"/> takes it.</summary>
    public virtual double TargetForScores(int row) => targets[row];

    /// <summary>Scores the folds by their held-out loss, from the compressed rows if there are any.</summary>
    public virtual HeldOutScores ScoreByLoss(FitJob whole, Loss loss, FoldAssignment folds, CompressedProblem? allRows)
    {
        if (allRows is not null)
            return new CompressedScores(allRows, folds);
        return loss.IsRobust
            ? new ClippedScores(folds.Scored, loss, folds)
            : new PredictionScores(folds.Scored, loss, folds);
    }

    /// <summary>The mean loss of perfect predictions on the held-out rows.</summary>
    public virtual double SaturatedLoss(Loss loss, FoldAssignment folds, HeldOutScores scores) =>
        folds.Scored.LossesOf(loss, targets, folds.Scored.Weights).LeastSum();

    protected static void RequireStoredMatrix(ILinearOperator matrix, Loss loss) =>
        Require.That(matrix is MatrixOperator, $"The {loss.Name} loss {MatrixFree.Remedy}");

    /// <summary>Refuses the options that cannot go with this kind of target.</summary>
    protected virtual void Validate(ILinearOperator matrix, FitOptions options)
    {
        bool isCox = options.Loss.Ties is not null;
        Require.That(options.Events.IsEmpty || isCox, "Events need the cox loss.");
        Require.That(options.Entries.IsEmpty || isCox, "Entry times need the cox loss.");
        Require.That(options.Strata.IsEmpty || isCox, "Strata need the cox loss.");

        void RequireOwn(Score score, string need) =>
            Require.That(options.Score != score || OwnScores.Contains(score), $"The {score.Name} score needs {need}.");

        RequireOwn(Score.Auc, "the logistic loss");
        RequireOwn(Score.ErrorRate, "the logistic loss, or the multinomial");
        RequireOwn(Score.Concordance, "the cox loss");
    }
}
