using System.Numerics;
using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// Hashes every number of a job in one pass. Each entry adds its bits times a key for its row and one for its column,
/// in wrapping integers. So the hash does not depend on the storage, the threads, or where the rows are cut into
/// shards. Saved checkpoints hold these hashes, so none of this may change.
/// </summary>
internal static class DataDigest
{
    /// <summary>The one hash that version 1 files lack.</summary>
    public const string Events = "the events";

    /// <summary>Fewer entries than this are not worth waking another thread for.</summary>
    private const double EntriesPerThread = 1e5;

    /// <summary>Columns are numbered from here, so that none shares its key with a row.</summary>
    private const long FirstColumnNumber = long.MinValue;

    private const int HalfWordBits = 32;

    /// <summary>This shift brings a double's sign and exponent to the bottom.</summary>
    private const int ExponentShift = 52;

    /// <summary>This one brings its leading digits into the lower half.</summary>
    private const int DigitShift = 29;

    public static NamedDigest[] Of(FitJob job)
    {
        MatrixOperator matrix = job.Stored!;
        FitOptions options = job.Options;
        (long firstRow, long totalRows) = job.Statistics.NumberRows(matrix.Rows);
        ulong[] rowKeys = Keys(firstRow, matrix.Rows);

        ulong features = HashMatrix(matrix, rowKeys);
        job.Work.Passes++;

        NamedDigest OverAllRows(string name, ulong own) => new(name, WrappingSum(job.Ranks, own));
        NamedDigest[] digests =
        [
            new("the size of the data", Digest.Of(totalRows, matrix.Columns)),
            OverAllRows("the features", features),
            OverAllRows("the weights", HashLine(options.Weights.Span, rowKeys)),
            .. job.Family.Inputs.Select(input => OverAllRows(input.Name, HashLine<double>(input.Values, rowKeys))),
            OverAllRows("the offsets", HashLine(options.Offsets.Span, rowKeys)),
            OverAllRows("the folds", HashLine(options.FoldIndices.Span, rowKeys)),
        ];
        if (options.Loss is not CustomLoss)
            return digests;

        return [.. digests, OverAllRows("the custom loss's values", HashLossValues(job, rowKeys))];
    }

    /// <summary>
    /// A custom loss's name does not change with its constants or its code, but its values do. They are rounded to
    /// single precision, since the last bits depend on the machine.
    /// </summary>
    private static ulong HashLossValues(FitJob job, ulong[] rowKeys)
    {
        var loss = (CustomLoss)job.Options.Loss;
        float[] values = new float[job.Targets.Length];
        for (int i = 0; i < values.Length; i++)
        {
            if (job.Weights[i] > 0)
                values[i] = (float)loss.Value(z: 1, job.Targets[i]);
        }

        return HashLine<float>(values, rowKeys);
    }

    private static ulong HashMatrix(MatrixOperator matrix, ulong[] rowKeys)
    {
        ulong[] columnKeys = Keys(FirstColumnNumber, matrix.Columns);
        int parts = Math.Max(1, ThreadTeam.PartsFor(matrix.StoredEntries, EntriesPerThread));
        ulong[] sums = new ulong[parts];
        MatrixPass pass = matrix.ByColumn
            ? new MatrixPass(matrix.Store, lineKeys: columnKeys, elementKeys: rowKeys, sums)
            : new MatrixPass(matrix.Store, lineKeys: rowKeys, elementKeys: columnKeys, sums);
        ThreadTeam.Run(ref pass, parts);

        ulong total = 0;
        foreach (ulong sum in sums)
            total += sum;
        return total;
    }

    /// <summary>The keys are odd, so that no change in one entry can vanish in the product.</summary>
    [MethodImpl(Simd.Hot)]
    private static ulong[] Keys(long first, int count)
    {
        ulong[] keys = new ulong[count];
        for (int i = 0; i < count; i++)
            keys[i] = SeededRandom.Mix((ulong)(first + i)) | 1;
        return keys;
    }

    /// <summary>Ranks add doubles, which hold the sums of half words exactly.</summary>
    private static ulong WrappingSum(Ranks ranks, ulong own)
    {
        ulong high = (ulong)ranks.Sum(own >> HalfWordBits);
        ulong low = (ulong)ranks.Sum((uint)own);
        return (high << HalfWordBits) + low;
    }

    /// <summary>
    /// Zero for a zero, stored or not. Round numbers differ only in their top bits, which are brought down to where a
    /// product keeps them.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    private static ulong Bits(double value)
    {
        ulong bits = BitConverter.DoubleToUInt64Bits(value + 0.0);
        return bits ^ (bits >> DigitShift) ^ (bits >> ExponentShift);
    }

    [MethodImpl(Simd.Hot)]
    private static ulong HashLine<T>(ReadOnlySpan<T> values, ulong[] keys)
        where T : INumberBase<T>
    {
        ulong sum = 0;
        for (int i = 0; i < values.Length; i++)
            sum += Bits(double.CreateTruncating(values[i])) * keys[i];
        return sum;
    }

    [MethodImpl(Simd.Hot)]
    private static ulong HashLine(SparseLine line, ulong[] keys)
    {
        ulong sum = 0;
        for (int k = 0; k < line.Values.Length; k++)
            sum += Bits(line.Values[k]) * keys[line.Indices[k]];
        return sum;
    }

    private static ulong HashLine(InteractionStore products, int line, ulong[] keys)
    {
        using var rows = Scratch.ForIndices(products.Length);
        using var values = new Scratch(products.Length);
        return HashLine(products.Gather(line, rows.Indices, values.Span), keys);
    }

    private readonly struct MatrixPass(LineStore store, ulong[] lineKeys, ulong[] elementKeys, ulong[] sums)
        : IParallelJob
    {
        public void Run(int part, int parts)
        {
            (int from, int to) = ThreadTeam.Share(store.Count, part, parts, multiple: 1);
            ulong sum = 0;
            for (int line = from; line < to; line++)
            {
                ulong hash = store switch
                {
                    DenseStore<double> doubles => HashLine(doubles.Line(line), elementKeys),
                    DenseStore<float> floats => HashLine(floats.Line(line), elementKeys),
                    InteractionStore products => HashLine(products, line, elementKeys),
                    _ => HashLine(((SparseStore)store).Line(line), elementKeys),
                };
                sum += lineKeys[line] * hash;
                Interruption.CountEntries(store.EntriesOf(line));
            }

            sums[part] = sum;
        }
    }
}
