using System.Runtime.InteropServices;

namespace L1Native.IO;

/// <summary>
/// The shards of a data set, as one of them sees the others. All combine their numbers in the same order, and so agree
/// to the bit.
/// </summary>
/// <param name="allGather">Sends this shard's bytes, and returns every shard's. Null if there is one file.</param>
internal sealed class Peers(Func<byte[], IEnumerable<byte[]>>? allGather)
{
    public static Peers None { get; } = new(allGather: null);

    public bool AreMany => allGather is not null;

    public T[][] Gather<T>(T[] own)
        where T : unmanaged
    {
        if (allGather is null)
            return [own];
        return
        [
            .. allGather([.. MemoryMarshal.AsBytes(own.AsSpan())])
                .Select(bytes => MemoryMarshal.Cast<byte, T>(bytes).ToArray()),
        ];
    }

    public long[] Sum(long[] own) => Combine(own, (sum, count) => sum + count);

    public ColumnTally[] Pool(ColumnTally[] own) => Combine(own, (sum, tally) => sum.Plus(tally));

    private T[] Combine<T>(T[] own, Func<T, T, T> add)
        where T : unmanaged => Gather(own).Aggregate((sums, next) => [.. sums.Zip(next, add)]);
}
