namespace L1Native;

/// <summary>Checks the options that change how lambda is chosen.</summary>
internal static class ValidationRules
{
    /// <summary>How a job can do without folds, for the end of a refusal.</summary>
    public static string Remedy(FitJob job) =>
        job switch
        {
            { IsFold: true } => "leave out the nested score",
            { Options.HasSingleLambda: true } => "leave out the out-of-fold predictions",
            _ => "give lambda instead",
        };

    /// <summary>Groups are given in the list of folds, which must cover the rows.</summary>
    public static void RequireFoldList(FitJob job)
    {
        bool isByGroup = job.Options.FoldScheme == FoldScheme.ByGroup;
        Require.That(!isByGroup || job.Shape.HasFoldIndices, "Folds by group need each row's group.");
        if (job.Shape.HasFoldIndices)
            job.CheckRows(() => Require.Length(job.Options.FoldIndices.Length, job.Matrix.Rows, "The list of folds"));
    }

    public static void Validate(FitOptions options)
    {
        Require.That(Enum.IsDefined(options.FoldScheme), "The fold scheme is none of ByRow, ByGroup and Forward.");
        Require.That(Enum.IsDefined(options.Select), "The choice of lambda is neither Best nor OneStandardError.");
        Require.That(
            options.FoldScheme != FoldScheme.Forward || options.FoldIndices.IsEmpty,
            "Forward folds follow the order of the rows, so they take no list of folds."
        );
        if (options.Score is not Score score)
            return;

        Require.That(
            score is RowMeanScore || options.Reducer is not { Size: > 1 },
            $"The {score.Name} score needs a fold's rows together, so it cannot be measured across ranks."
        );
    }
}
