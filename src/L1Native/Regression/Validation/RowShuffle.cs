using System.Numerics;

namespace L1Native;

/// <summary>
/// A seeded permutation of the numbers below a count. It gives one place at a time, so that ranks can shuffle rows
/// that none of them holds all of.
/// </summary>
internal readonly struct RowShuffle(long count, int seed)
{
    /// <summary>More rounds mix better and cost more. Changing the number changes every seed's folds.</summary>
    private const int Rounds = 6;

    /// <summary>A round's number goes above the bits of the half that it is mixed with.</summary>
    private const int RoundShift = 32;

    private readonly int halfBits = BitOperations.Log2((ulong)count) / 2 + 1;
    private readonly ulong key = SeededRandom.Mix((uint)seed);

    /// <summary>Repeats a permutation of more numbers until it comes back below the count.</summary>
    public long PlaceOf(long row)
    {
        ulong place = Permute((ulong)row);
        while (place >= (ulong)count)
            place = Permute(place);
        return (long)place;
    }

    /// <summary>A Feistel network on the two halves of a number's bits.</summary>
    private ulong Permute(ulong number)
    {
        ulong mask = (1ul << halfBits) - 1;
        ulong left = number >> halfBits;
        ulong right = number & mask;
        for (ulong round = 0; round < Rounds; round++)
        {
            left ^= SeededRandom.Mix(key + (round << RoundShift) + right) & mask;
            (left, right) = (right, left);
        }

        return (left << halfBits) | right;
    }
}
