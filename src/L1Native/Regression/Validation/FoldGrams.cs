namespace L1Native;

/// <summary>
/// Each fold's Gram matrix, over the rows that it holds out. Its columns are the design's features about their means,
/// then the ones, and then the response's targets. Any sum of them is all that least squares needs of those rows.
/// </summary>
internal sealed class FoldGrams
{
    /// <summary>The matrices may take 32 MB, or half as many numbers as the data holds.</summary>
    private const double FreeEntries = 4e6;
    private const double MostShareOfData = 0.5;

    /// <summary>The sweep looks at the clock after about this many entries, which take some milliseconds.</summary>
    private const double EntriesPerRound = 5e6;

    private readonly FitJob job;
    private readonly ColumnTerm[] terms;
    private readonly GroupedRows rows;

    /// <summary>Lower triangles, packed row after row.</summary>
    private readonly double[][] triangles;

    private FoldGrams(Design design, Response response, FoldAssignment folds)
    {
        job = design.Job;
        rows = new GroupedRows(folds.FoldOfRow, job.Weights, response.Rows.Targets);

        terms = [.. design.View.Terms[..design.Features], ColumnTerm.Ones];
        for (int k = 0; k < design.Features; k++)
            terms[k] = terms[k] with { Centre = design.Moments.Means[terms[k].Source] };

        triangles = new double[folds.Count][];
        for (int fold = 0; fold < folds.Count; fold++)
            triangles[fold] = new double[Order * (Order + 1) / 2];
    }

    private int Order => terms.Length + 1;

    /// <summary>Whether there are few enough folds for their matrices to be held.</summary>
    public static bool AreAffordable(Design design, FoldAssignment folds)
    {
        double entries = 0.5 * folds.Count * design.Features * design.Features;
        return entries <= Math.Max(FreeEntries, MostShareOfData * design.Job.Shape.StoredEntries);
    }

    /// <summary>Null if the deadline passes first.</summary>
    public static FoldGrams? TryMeasure(Design design, Response response, FoldAssignment folds)
    {
        var grams = new FoldGrams(design, response, folds);
        bool isComplete = design.Job.Shape.IsSparse ? grams.MeasureEachFold() : grams.SweepOnce();
        return isComplete ? grams : null;
    }

    public RowProducts OfAllRows() => Without(fold: -1);

    /// <summary>Adds up the other folds, since taking one from the total could cancel.</summary>
    public RowProducts Without(int fold)
    {
        double[] sum = new double[triangles[0].Length];
        for (int other = 0; other < triangles.Length; other++)
        {
            if (other != fold)
                Vectors.AddScaled(1, triangles[other], sum);
        }

        return new RowProducts(terms, sum);
    }

    private bool SweepOnce()
    {
        MatrixOperator matrix = job.Stored!;
        var gram = new GroupedGram(matrix.Store, matrix.ByColumn, terms, rows, triangles);
        job.Work.Passes++;

        // Every rank makes as many rounds, however many rows it holds.
        int rounds = (int)Math.Ceiling(job.Shape.StoredEntries / EntriesPerRound);
        for (int round = 0; round < rounds; round++)
        {
            if (job.Deadline.HasPassed())
                return false;
            (int first, int end) = ThreadTeam.Share(matrix.Rows, round, rounds);
            gram.Add(first, end);
        }

        foreach (double[] triangle in triangles)
            job.Ranks.Sum(triangle);
        return true;
    }

    /// <summary>Sparse rows are not copied. Each fold takes its turn to be the only one with weight.</summary>
    private bool MeasureEachFold()
    {
        ColumnSubset columns = job.AllColumnsOf(new OperatorView(job.Matrix, terms));
        double[] square = new double[Order * Order];
        double[] weights = new double[job.Matrix.Rows];
        for (int fold = 0; fold < triangles.Length; fold++)
        {
            if (job.Deadline.HasPassed())
                return false;

            for (int i = 0; i < weights.Length; i++)
                weights[i] = rows.Groups[i] == fold ? rows.Weights[i] : 0;
            columns.Gram(0, weights, square, Order);

            double[] weightedTargets = weights; // They share their memory.
            Vectors.Multiply(weights, rows.LastColumn, weightedTargets);
            columns.ApplyAdjoint(weightedTargets, square.AsSpan(terms.Length * Order, terms.Length));
            square[^1] = job.Statistics.Dot(weightedTargets, rows.LastColumn);
            GroupedGram.AddTriangle(square, Order, triangles[fold]);
        }

        return true;
    }
}
