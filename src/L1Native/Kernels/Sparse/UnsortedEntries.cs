namespace L1Native.Kernels;

/// <summary>Brings sparse entries into the order that the kernels need. Those in the same place are added.</summary>
internal static class UnsortedEntries
{
    /// <summary>So many lines of one length, from each entry's line, index and value, which must be in range.</summary>
    public static SparseBlock Compress(
        int count,
        int length,
        ReadOnlySpan<int> lines,
        ReadOnlySpan<int> indices,
        ReadOnlySpan<double> values
    )
    {
        var block = new SparseBlock(count, length, new int[count + 1], new int[lines.Length], new double[lines.Length]);
        int[] next = FindStarts(lines, count);
        for (int entry = 0; entry < lines.Length; entry++)
        {
            int place = next[lines[entry]]++;
            block.Indices[place] = indices[entry];
            block.Values[place] = values[entry];
        }

        // Each line now ends where its next entry would go. It moves up over any room that merging has freed.
        for (int line = 0, start = 0; line < count; start = next[line], line++)
        {
            int kept = SortAndMerge(block.Indices.AsSpan(start..next[line]), block.Values.AsSpan(start..next[line]));
            Array.Copy(block.Indices, start, block.Indices, block.Pointers[line], kept);
            Array.Copy(block.Values, start, block.Values, block.Pointers[line], kept);
            block.Pointers[line + 1] = block.Pointers[line] + kept;
        }

        return block;
    }

    /// <summary>Puts one line in order, and returns the number of entries that are left at its start.</summary>
    public static int SortAndMerge(Span<int> indices, Span<double> values)
    {
        if (Ascends(indices))
            return indices.Length;

        indices.Sort(values);
        int last = 0;
        for (int entry = 1; entry < indices.Length; entry++)
        {
            if (indices[entry] == indices[last])
            {
                values[last] += values[entry];
                continue;
            }

            last++;
            indices[last] = indices[entry];
            values[last] = values[entry];
        }

        return last + 1;
    }

    public static bool Ascends(ReadOnlySpan<int> indices)
    {
        for (int entry = 1; entry < indices.Length; entry++)
        {
            if (indices[entry] <= indices[entry - 1])
                return false;
        }

        return true;
    }

    private static int[] FindStarts(ReadOnlySpan<int> lines, int count)
    {
        int[] starts = new int[count + 1];
        foreach (int line in lines)
            starts[line + 1]++;
        for (int line = 0; line < count; line++)
            starts[line + 1] += starts[line];
        return starts;
    }
}
