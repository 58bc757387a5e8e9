namespace L1Native;

/// <summary>
/// Puts ranks in step before a fit. Each repeats all the work on coefficients for itself, so they take the same
/// branches only if they have the same options and round alike. What can be reconciled is, and the rest is refused on
/// every rank.
/// </summary>
internal static class Agreement
{
    /// <summary>A rank with narrower vectors than this has none, and the others must switch theirs off.</summary>
    private const int NarrowestVectorBits = 128;

    /// <summary>The options that all ranks will use.</summary>
    public static FitOptions OnOptions(ILinearOperator x, FitOptions options, JobKind kind)
    {
        var ranks = new Ranks(options.Reducer);

        // This check must be the first exchange, because FailTogether meets it.
        ranks.Check(() =>
        {
            ArgumentNullException.ThrowIfNull(x);
            options.Validate();
        });

        FitOptions shared = Reconcile(ranks, options);
        RequireSameSettings(ranks, shared, kind);
        RequireSameRounding(ranks, Backend.VectorBits);
        return shared;
    }

    /// <summary>
    /// Throws, on every rank, an error that this one met before it could reach <see cref="OnOptions"/>.
    /// </summary>
    public static void FailTogether(FitOptions options, ArgumentException error) =>
        new Ranks(options.Reducer).Check(() => throw error);

    /// <summary>Checks that the shards fit together. One with no rows need not know the number of columns.</summary>
    public static ILinearOperator OnShard(ILinearOperator x, FitOptions options, Ranks ranks)
    {
        int columns = (int)ranks.Max(x.Columns);
        bool anyHasWeights = ranks.Any(!options.Weights.IsEmpty);
        bool anyHasOffsets = ranks.Any(!options.Offsets.IsEmpty);
        if (x is { Rows: 0, Columns: 0 })
            x = new DenseOperator(ReadOnlyMemory<double>.Empty, 0, columns, StorageOrder.ColumnMajor);

        bool lacksWeights = x.Rows > 0 && anyHasWeights && options.Weights.IsEmpty;
        bool lacksOffsets = x.Rows > 0 && anyHasOffsets && options.Offsets.IsEmpty;
        ranks.Check(() =>
        {
            Require.That(x.Columns == columns, $"Its shard has {x.Columns} columns, but another has {columns}.");
            Require.That(!lacksWeights, "Its rows have no weights, but another shard's do.");
            Require.That(!lacksOffsets, "Its rows have no offsets, but another shard's do.");
        });
        return x;
    }

    public static void RequireSameRounding(Ranks ranks, int vectorBits)
    {
        int narrowest = Least(ranks, vectorBits);
        bool roundsAlike = ranks.Differs(MachineDigest.OfArithmetic()) < 0;
        string remedy =
            narrowest < NarrowestVectorBits
                ? "DOTNET_EnableHWIntrinsic=0"
                : $"DOTNET_PreferredVectorBitWidth={narrowest}";

        ranks.Check(() =>
        {
            Require.That(
                vectorBits == narrowest,
                $"Its vectors have {vectorBits} bits and another rank's have {narrowest}, "
                    + $"so they would round differently. Set {remedy} on every rank."
            );
            Require.That(
                roundsAlike,
                "Its arithmetic may round differently from rank 0's. "
                    + "All ranks need the same processor architecture, version of .NET and C maths library."
            );
        });
    }

    /// <summary>Takes rank 0's seed, the fewest threads, and a back end that all ranks have.</summary>
    private static FitOptions Reconcile(Ranks ranks, FitOptions options)
    {
        int seed = (int)ranks.Sum(ranks.Rank == 0 ? options.Seed : 0);
        int threads = Least(ranks, options.Threads ?? Environment.ProcessorCount);
        bool ownLibraryDiffers = ranks.Differs([MachineDigest.OfLibrary(options.Backend)]) >= 0;
        Backend backend = ranks.Any(ownLibraryDiffers) ? Backend.Managed : options.Backend;

        // Measuring a step for a callback takes sums over rows, so if one rank has a callback then all need one.
        Action<Iteration>? onIteration = options.OnIteration;
        if (ranks.Any(onIteration is not null))
            onIteration ??= _ => { };

        return options with
        {
            Seed = seed,
            Threads = threads,
            Backend = backend,
            OnIteration = onIteration,
        };
    }

    private static void RequireSameSettings(Ranks ranks, FitOptions options, JobKind kind)
    {
        NamedDigest[] settings =
        [
            .. Settings.Of(options, kind, includesUnset: true),
            new("the use of a checkpoint", Digest.OfFlag(options.Checkpoint is not null)),
        ];
        int differing = ranks.Differs([.. settings.Select(setting => setting.Hash)]);

        ranks.Check(() =>
        {
            if (differing >= 0)
                throw new ArgumentException($"Its options differ from rank 0's in {settings[differing].Name}.");
        });
    }

    private static int Least(Ranks ranks, int own) => (int)-ranks.Max(-own);
}
