using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// Copies the new rows of a sparse symmetric matrix across its diagonal. Each thread fills a range of the other half's
/// rows.
/// </summary>
internal static class Mirror
{
    public static void Extend(GrowingLines before, int firstNew, GrowingLines after)
    {
        using var memory = Scratch.ForIndices(before.Count);
        Span<int> gains = memory.Indices[..before.Count];
        long entries = CountGains(before, firstNew, gains);
        after.Reserve(gains);

        var job = new CopyJob(before, firstNew, after, gains, entries);
        ThreadTeam.Run(ref job, ThreadTeam.PartsFor(entries, SparseStore.EntriesPerThread));
    }

    /// <summary>Writes how many entries each row of the other half gains, and returns their total.</summary>
    [MethodImpl(Simd.Hot)]
    private static long CountGains(GrowingLines before, int firstNew, Span<int> gains)
    {
        long entries = 0;
        gains.Clear();
        for (int k = firstNew; k < before.Count; k++)
        {
            entries += before[k].Length;
            foreach (Entry entry in before[k])
                gains[entry.Index]++;
        }
        return entries;
    }

    private readonly ref struct CopyJob(
        GrowingLines before,
        int firstNew,
        GrowingLines after,
        ReadOnlySpan<int> gains,
        long entries
    ) : IParallelJob
    {
        private readonly ReadOnlySpan<int> gains = gains;

        [MethodImpl(Simd.Hot)]
        public void Run(int part, int parts)
        {
            int from = RowsThatGain(entries * part / parts);
            int to = RowsThatGain(entries * (part + 1) / parts);
            for (int k = firstNew; k < before.Count; k++)
            {
                ReadOnlySpan<Entry> row = before[k];
                Interruption.CountEntries(row.Length);
                foreach (Entry entry in row[CountBelow(row, from)..CountBelow(row, to)])
                    after.Append(entry.Index, k, entry.Value);
            }
        }

        private static int CountBelow(ReadOnlySpan<Entry> row, int index) => ~row.BinarySearch(new JustBelow(index));

        /// <summary>How many of the first rows it takes to gain so many entries.</summary>
        private int RowsThatGain(long wanted)
        {
            int rows = 0;
            for (long gained = 0; gained < wanted; rows++)
                gained += gains[rows];
            return rows;
        }
    }

    private readonly struct JustBelow(int index) : IComparable<Entry>
    {
        public int CompareTo(Entry other) => index > other.Index ? 1 : -1;
    }
}
