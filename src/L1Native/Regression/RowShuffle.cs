using System.Numerics;

namespace L1Native;

/// <summary>A seeded permutation of the numbers below a count, one at a time, so that ranks can shuffle rows that none of them holds all of.</summary>
internal readonly struct RowShuffle(long count, int seed)
{
    private const int Rounds = 6;

    private readonly int half = BitOperations.Log2((ulong)count) / 2 + 1;
    private readonly ulong key = SeededRandom.Mix((uint)seed);

    /// <summary>A Feistel network permutes a power of 4, and is repeated until it comes back below the count.</summary>
    public long PlaceOf(long row)
    {
        ulong place = (ulong)row,
            mask = (1ul << half) - 1;
        do
        {
            (ulong left, ulong right) = (place >> half, place & mask);
            for (ulong round = 0; round < Rounds; round++)
                (left, right) = (right, left ^ (SeededRandom.Mix(key + (round << 32) + right) & mask));
            place = (left << half) | right;
        } while (place >= (ulong)count);

        return (long)place;
    }
}
