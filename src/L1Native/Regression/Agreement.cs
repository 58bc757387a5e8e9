using System.Runtime.InteropServices;

namespace L1Native;

/// <summary>
/// Puts ranks in step before a fit. Each repeats all the work on coefficients for itself, so they take the same branches only if they
/// have the same options and round alike. What can be reconciled is, and the rest is refused on every rank.
/// </summary>
internal static class Agreement
{
    /// <summary>Rank 0's seed, the fewest threads, and a back end that all have. Its first exchange is a <see cref="Ranks.Check"/>.</summary>
    public static FitOptions OnOptions(MatrixOperator x, FitOptions options, bool isPath)
    {
        var ranks = new Ranks(options.Reducer);
        ranks.Check(() =>
        {
            ArgumentNullException.ThrowIfNull(x);
            options.Validate();
        });
        options = options with
        {
            Seed = (int)ranks.Sum(ranks.Rank == 0 ? options.Seed : 0),
            Threads = (int)-ranks.Max(-(options.Threads ?? Environment.ProcessorCount)),
            Backend = ranks.Any(ranks.Differs([LibraryOf(options.Backend)]) >= 0) ? Backend.Managed : options.Backend,

            // Measuring a step for a callback takes sums over rows.
            OnIteration = ranks.Any(options.OnIteration is not null) ? options.OnIteration ?? (_ => { }) : null,
        };
        (string Name, ulong Hash)[] settings =
        [
            .. Settings.Of(options, isPath),
            ("the use of a checkpoint", Settings.Flag(options.Checkpoint is not null)),
        ];
        int setting = ranks.Differs([.. settings.Select(one => one.Hash)]);
        ranks.Check(() =>
            Require.That(setting < 0, $"Its options differ from rank 0's in {settings[Math.Max(0, setting)].Name}.")
        );
        RequireSameRounding(ranks, Backend.VectorBits);
        return options;
    }

    /// <summary>Checks that the shards fit together. One with no rows need not know the number of columns.</summary>
    public static MatrixOperator OnShard(MatrixOperator x, FitOptions options, Ranks ranks)
    {
        int columns = (int)ranks.Max(x.Columns);
        (bool weighted, bool offset) = (ranks.Any(!options.Weights.IsEmpty), ranks.Any(!options.Offsets.IsEmpty));
        if (x is { Rows: 0, Columns: 0 })
            x = new DenseOperator(ReadOnlyMemory<double>.Empty, 0, columns, StorageOrder.ColumnMajor);
        ranks.Check(() =>
        {
            Require.That(x.Columns == columns, $"Its shard has {x.Columns} columns, but another has {columns}.");
            Require.That(
                x.Rows == 0 || options.Weights.IsEmpty != weighted,
                "Its rows have no weights, but another shard's do."
            );
            Require.That(
                x.Rows == 0 || options.Offsets.IsEmpty != offset,
                "Its rows have no offsets, but another shard's do."
            );
        });
        return x;
    }

    public static void RequireSameRounding(Ranks ranks, int vectorBits)
    {
        int narrowest = (int)-ranks.Max(-vectorBits);
        bool alike =
            ranks.Differs([
                Digest.OfText(RuntimeInformation.FrameworkDescription),
                (ulong)RuntimeInformation.ProcessArchitecture,
                Probe(),
            ]) < 0;
        ranks.Check(() =>
        {
            Require.That(
                vectorBits == narrowest,
                $"Its vectors have {vectorBits} bits and another rank's have {narrowest}, so they would round differently. Set "
                    + (narrowest < 128 ? "DOTNET_EnableHWIntrinsic=0" : $"DOTNET_PreferredVectorBitWidth={narrowest}")
                    + " on every rank."
            );
            Require.That(
                alike,
                "Its arithmetic may round differently from rank 0's. All ranks need the same kind of processor, version of .NET and C maths library."
            );
        });
    }

    /// <summary>What would run a large operation. The automatic back end depends on what each machine has installed.</summary>
    private static ulong LibraryOf(Backend backend)
    {
        using var scope = new ComputeScope(1, backend);
        return Backend.IsNative(DenseOperation.Cholesky, double.MaxValue)
            ? Digest.OfText(backend.Name + Backend.Library.Version)
            : 0;
    }

    /// <summary>A sample of the functions whose last bit depends on the machine.</summary>
    private static ulong Probe()
    {
        ulong hash = 0;
        for (double x = 0.01; x < 30; x *= 1.01)
        {
            hash =
                SeededRandom.Mix(hash)
                ^ Digest.Of(
                    Math.Exp(x),
                    Math.Log(x),
                    Math.Log2(x),
                    Math.Pow(x, 0.37),
                    Math.Atanh(x / 30),
                    double.MultiplyAddEstimate(x, x, -0.1)
                );
        }

        return hash;
    }
}
