using System.Numerics;
using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// Hashes every number of a job in one pass. Each entry adds its bits times a key for its row and one for its column, in wrapping integers,
/// so the hash does not depend on the storage, the threads, or where the rows are cut into shards.
/// </summary>
internal static class DataDigest
{
    private const double EntriesPerThread = 1e5;

    public static (string Name, ulong Hash)[] Of(FitJob job)
    {
        (MatrixOperator matrix, Ranks ranks, FitOptions options) = (job.Matrix, job.Ranks, job.Options);
        (long before, long total) = ranks.Place(matrix.Rows);
        (ulong[] rows, ulong[] columns) = (Keys(before, matrix.Rows), Keys(long.MinValue, matrix.Columns));
        ulong[] sums = new ulong[Math.Max(1, ThreadTeam.PartsFor(matrix.StoredEntries, EntriesPerThread))];
        var pass = matrix.ByColumn
            ? new Pass(matrix.Store, columns, rows, sums)
            : new Pass(matrix.Store, rows, columns, sums);
        ThreadTeam.Run(ref pass, sums.Length);
        job.Work.Passes++;
        return
        [
            ("the size of the data", Digest.Of(total, matrix.Columns)),
            ("the features", Total(ranks, sums.Aggregate((sum, part) => sum + part))),
            ("the weights", Total(ranks, Line(options.Weights.Span, rows))),
            ("the target", Total(ranks, Line<double>(job.Targets, rows))),
            ("the offsets", Total(ranks, Line(options.Offsets.Span, rows))),
            ("the folds", Total(ranks, Line(options.FoldIndices.Span, rows))),
        ];
    }

    /// <summary>Odd, so that no change in one entry can vanish in the product.</summary>
    [MethodImpl(Simd.Hot)]
    private static ulong[] Keys(long first, int count)
    {
        ulong[] keys = new ulong[count];
        for (int i = 0; i < count; i++)
            keys[i] = SeededRandom.Mix((ulong)(first + i)) | 1;
        return keys;
    }

    /// <summary>Doubles add the halves exactly.</summary>
    private static ulong Total(Ranks ranks, ulong own) =>
        ((ulong)ranks.Sum(own >> 32) << 32) + (ulong)ranks.Sum((uint)own);

    /// <summary>Zero for a zero, stored or not. Round numbers differ only in their top bits, which are brought down where a product keeps them.</summary>
    [MethodImpl(Simd.Inline)]
    private static ulong Bits(double value)
    {
        ulong bits = BitConverter.DoubleToUInt64Bits(value + 0.0);
        return bits ^ (bits >> 29) ^ (bits >> 52);
    }

    [MethodImpl(Simd.Hot)]
    private static ulong Line<T>(ReadOnlySpan<T> values, ulong[] keys)
        where T : INumberBase<T>
    {
        ulong sum = 0;
        for (int i = 0; i < values.Length; i++)
            sum += Bits(double.CreateTruncating(values[i])) * keys[i];
        return sum;
    }

    [MethodImpl(Simd.Hot)]
    private static ulong Line(SparseLine line, ulong[] keys)
    {
        ulong sum = 0;
        for (int k = 0; k < line.Values.Length; k++)
            sum += Bits(line.Values[k]) * keys[line.Indices[k]];
        return sum;
    }

    private readonly record struct Pass(LineStore Store, ulong[] LineKeys, ulong[] ElementKeys, ulong[] Sums)
        : IParallelJob
    {
        public void Run(int part, int parts)
        {
            (int from, int to) = ThreadTeam.Share(Store.Count, part, parts, multiple: 1);
            ulong sum = 0;
            for (int line = from; line < to; line++)
            {
                sum +=
                    LineKeys[line]
                    * Store switch
                    {
                        DenseStore<double> doubles => Line(doubles.Line(line), ElementKeys),
                        DenseStore<float> floats => Line(floats.Line(line), ElementKeys),
                        _ => Line(((SparseStore)Store).Line(line), ElementKeys),
                    };
            }

            Sums[part] = sum;
        }
    }
}
