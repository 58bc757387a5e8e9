namespace L1Native;

/// <summary>The ways to give each row its fold. Each spreads the labels, classes or events as well as it can.</summary>
internal static class FoldSchemes
{
    /// <summary>
    /// Deals the shuffled rows round the folds, one stratum after the other, so that each label is spread evenly.
    /// How the rows are cut into shards makes no difference.
    /// </summary>
    public static int[] ByRow(FitJob job, int foldCount)
    {
        long[] places = Shuffle(Strata.OfRows(job), job.Family.Strata, job.Ranks, job.Options.Seed);
        return Array.ConvertAll(places, place => place < 0 ? FoldAssignment.NoFold : (int)(place % foldCount));
    }

    /// <summary>
    /// Gives the units of all ranks their places in a random order, one stratum after the other. A unit with a negative
    /// stratum gets -1.
    /// </summary>
    public static long[] Shuffle(int[] stratumOfUnit, int strata, Ranks ranks, int seed)
    {
        long[] places = new long[stratumOfUnit.Length];
        places.AsSpan().Fill(-1);
        long dealt = 0;
        for (int stratum = 0; stratum < strata; stratum++)
        {
            (long member, long members) = ranks.Place(stratumOfUnit.AsSpan().Count(stratum));
            var shuffle = new RowShuffle(members, seed + stratum);
            for (int unit = 0; unit < places.Length; unit++)
            {
                if (stratumOfUnit[unit] != stratum)
                    continue;
                places[unit] = dealt + shuffle.PlaceOf(member);
                member++;
            }

            dealt += members;
        }

        return places;
    }

    /// <summary>
    /// Deals whole groups, from the one with the largest share of any stratum down. Equal ones come in random order.
    /// </summary>
    public static int[] ByGroup(FitJob job, int foldCount)
    {
        int[] groups = job.Options.FoldIndices.ToArray();
        float[][] shares = SharesOfStrata(job, groups);
        var shuffle = new RowShuffle(shares.Length, job.Options.Seed);
        IEnumerable<int> largestFirst = Enumerable
            .Range(0, shares.Length)
            .Where(group => shares[group].Length > 0)
            .OrderByDescending(group => shares[group].Max())
            .ThenBy(group => shuffle.PlaceOf(group));

        double[][] loads = [.. Enumerable.Range(0, foldCount).Select(_ => new double[job.Family.Strata])];
        int[] foldOfGroup = new int[shares.Length];
        foreach (int group in largestFirst)
        {
            foldOfGroup[group] = LeastLoaded(loads, shares[group]);
            for (int stratum = 0; stratum < shares[group].Length; stratum++)
                loads[foldOfGroup[group]][stratum] += shares[group][stratum];
        }

        return Array.ConvertAll(groups, group => foldOfGroup[group]);
    }

    /// <summary>
    /// Cuts the rows with weight into equal blocks, of which the first is only ever trained on. If that would lack a
    /// stratum, it runs on until it has them all, and the folds share the rest.
    /// </summary>
    public static int[] Forward(FitJob job, int foldCount, List<string> warnings)
    {
        (long first, long total) = job.Statistics.NumberRows(Vectors.CountNonzeros(job.Weights));
        long blocks = Math.Min(foldCount + 1, total - 1);
        long needed = Strata.CountRowsToHoldAll(job, first);
        bool isLate = (needed - 1) * blocks >= total;
        if (isLate)
        {
            Require.That(
                total - needed >= 2,
                "Forward folds must train on every label or class, and on an event, "
                    + "but one first appears in the last two rows, or never: "
                    + $"use other folds, or {ValidationRules.Remedy(job)}."
            );
            warnings.Add(
                $"A label, class or event first appears after {needed - 1} of the {total} rows, "
                    + "so the forward folds score only the rows after it."
            );
        }

        long FoldAt(long place)
        {
            if (!isLate)
                return place * blocks / total - 1;
            return place < needed ? FoldAssignment.NoFold : (place - needed) * foldCount / (total - needed);
        }

        long next = first;
        return Array.ConvertAll(job.Weights, weight => weight > 0 ? (int)FoldAt(next++) : FoldAssignment.NoFold);
    }

    /// <summary>
    /// Each group's share of each stratum, or an empty list for a group without weight. Single precision keeps the
    /// rounding of sums from breaking ties.
    /// </summary>
    private static float[][] SharesOfStrata(FitJob job, int[] groups)
    {
        float[][] shares = [.. Enumerable.Repeat<float[]>([], job.Statistics.CountGroups(groups))];
        int strata = job.Family.Strata;
        for (int stratum = 0; stratum < strata; stratum++)
        {
            double[] weights = job.Statistics.TotalByGroup(Strata.WeightsIn(job, stratum), groups, shares.Length);
            double total = Vectors.Sum(weights);
            for (int group = 0; group < shares.Length; group++)
            {
                if (weights[group] == 0)
                    continue;

                if (shares[group].Length == 0)
                    shares[group] = new float[strata];
                shares[group][stratum] = (float)(weights[group] / total);
            }
        }

        return shares;
    }

    /// <summary>
    /// The fold in which a group adds least to the sum of the squared loads. Of equal ones, it is the emptiest.
    /// </summary>
    private static int LeastLoaded(double[][] loads, float[] shares)
    {
        (double Overlap, double Load) CostOf(int fold)
        {
            double overlap = 0;
            for (int stratum = 0; stratum < shares.Length; stratum++)
                overlap += shares[stratum] * loads[fold][stratum];
            return (overlap, loads[fold].Sum());
        }

        return Enumerable.Range(0, loads.Length).MinBy(CostOf);
    }
}
