using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace L1Native.Kernels;

/// <summary>An entry of a sparse line. Its index lies beside its value, so that a line is one stream.</summary>
internal readonly record struct Entry(int Index, float Value);

/// <summary>
/// Sparse lines in single precision, each of which can be appended to. They lie in large blocks, and one that outgrows
/// its room moves on to the end. Fresh memory costs as much as ten passes over it, so no block is ever copied.
/// </summary>
internal sealed class GrowingLines
{
    /// <summary>Each block doubles the memory so far, between these sizes.</summary>
    private const int LeastBlockEntries = 1 << 11;
    private const int MostBlockEntries = 1 << 22;

    private readonly Lock turn = new();
    private Entry[][] blocks = [];
    private Place[] places = [];

    /// <summary>The block that is being filled, and how far.</summary>
    private int block;
    private int used;

    public int Count { get; private set; }

    public Span<Entry> this[int line]
    {
        [MethodImpl(Simd.Inline)]
        get
        {
            ref Place place = ref places[line];
            return place.Length == 0 ? default : blocks[place.Block].AsSpan(place.Start, place.Length);
        }
    }

    /// <summary>Asks for the record of where a line lies, some time before the line itself is asked for.</summary>
    [MethodImpl(Simd.Inline)]
    public void PrefetchPlace(int line) => Prefetch.At(ref places[line]);

    /// <summary>Drops all lines, and keeps their memory.</summary>
    public void Clear()
    {
        Count = 0;
        block = 0;
        used = 0;
    }

    /// <summary>Adds empty lines until there are so many.</summary>
    public void AddLinesUpTo(int count)
    {
        if (count > places.Length)
        {
            Place[] more = BufferPool.AtLeast<Place>(count + Count);
            places.AsSpan(0, Count).CopyTo(more);
            places = more;
        }
        places.AsSpan(Count..count).Clear();
        Count = count;
    }

    /// <summary>Makes room for each line to gain so many entries, and for more later.</summary>
    [MethodImpl(Simd.Hot)]
    public void Reserve(ReadOnlySpan<int> extra)
    {
        AddLinesUpTo(extra.Length);
        for (int line = 0; line < extra.Length; line++)
        {
            // A line that has grown once is likely to go on.
            int length = places[line].Length;
            if (length + extra[line] > places[line].Room)
                Move(line, room: 2 * length + extra[line] + extra[line] / 8 + 1);
        }
    }

    /// <summary>Gives an empty line so many entries, for the caller to write. Threads may do so at once.</summary>
    public Span<Entry> Allot(int line, int length)
    {
        lock (turn)
        {
            Move(line, room: length);
            places[line].Length = length;
            return this[line];
        }
    }

    /// <summary>Appends to a line. Threads may do so at once only to different lines, which have room.</summary>
    [MethodImpl(Simd.Inline)]
    public void Append(int line, int index, float value)
    {
        ref Place place = ref places[line];
        if (place.Length == place.Room)
            Move(line, room: 2 * place.Length + 2);
        blocks[place.Block][place.Start + place.Length] = new(index, value);
        place.Length++;
    }

    /// <summary>Keeps only the given lines, which ascend.</summary>
    public void RetainLines(ReadOnlySpan<int> lines)
    {
        for (int k = 0; k < lines.Length; k++)
            places[k] = places[lines[k]];
        Count = lines.Length;
    }

    /// <summary>Replaces each index i by renamed[i], and drops the entries for which that is negative.</summary>
    [MethodImpl(Simd.Hot)]
    public void Rename(ReadOnlySpan<int> renamed)
    {
        for (int k = 0; k < Count; k++)
        {
            Span<Entry> line = this[k];
            Interruption.CountEntries(line.Length);
            int kept = 0;
            foreach (Entry entry in line)
            {
                int index = renamed[entry.Index];
                line[kept] = new(index, entry.Value);
                kept += index >= 0 ? 1 : 0;
            }
            places[k].Length = kept;
        }
    }

    /// <summary>vector += factor * line. The vector must reach the line's last index.</summary>
    [MethodImpl(Simd.Inline)]
    public static void AddScaled(float factor, ReadOnlySpan<Entry> line, ref float vector)
    {
        ref Entry entry = ref MemoryMarshal.GetReference(line);
        int left = line.Length;
        for (; left >= 4; left -= 4)
        {
            // All four elements are loaded before any is stored, so that no load waits for a store's address.
            Prefetch.Ahead(ref entry);
            ref float first = ref ElementOf(ref entry, 0, ref vector);
            ref float second = ref ElementOf(ref entry, 1, ref vector);
            ref float third = ref ElementOf(ref entry, 2, ref vector);
            ref float fourth = ref ElementOf(ref entry, 3, ref vector);
            (first, second, third, fourth) = (
                float.MultiplyAddEstimate(entry.Value, factor, first),
                float.MultiplyAddEstimate(Unsafe.Add(ref entry, 1).Value, factor, second),
                float.MultiplyAddEstimate(Unsafe.Add(ref entry, 2).Value, factor, third),
                float.MultiplyAddEstimate(Unsafe.Add(ref entry, 3).Value, factor, fourth)
            );
            entry = ref Unsafe.Add(ref entry, 4);
        }

        for (int e = 0; e < left; e++)
            ElementOf(ref entry, e, ref vector) += Unsafe.Add(ref entry, e).Value * factor;
    }

    [MethodImpl(Simd.Inline)]
    private static ref float ElementOf(ref Entry first, int offset, ref float vector) =>
        ref Unsafe.Add(ref vector, (uint)Unsafe.Add(ref first, offset).Index);

    /// <summary>Gives a line a new place, with room for so many entries in all.</summary>
    [MethodImpl(Simd.Hot)]
    private void Move(int line, int room)
    {
        while (block == blocks.Length || used + room > blocks[block].Length)
            OpenBlock(room);

        this[line].CopyTo(blocks[block].AsSpan(used));
        places[line] = places[line] with { Block = block, Start = used, Room = room };
        used += room;
    }

    private void OpenBlock(int least)
    {
        block = Math.Min(block + 1, blocks.Length);
        used = 0;
        if (block < blocks.Length)
            return;

        int size = (int)Math.Clamp(blocks.Sum(full => (long)full.Length), LeastBlockEntries, MostBlockEntries);
        blocks = [.. blocks, BufferPool.AtLeast<Entry>(Math.Max(size, least))];
        HugePages.Advise(blocks[^1]);
    }

    private record struct Place(int Block, int Start, int Length, int Room);
}
