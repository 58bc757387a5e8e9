using System.Runtime.InteropServices;
using System.Text;

namespace L1Native;

/// <summary>Reductions over rows, which do nothing when one process holds them all.</summary>
internal readonly struct Ranks(IReducer? reducer)
{
    public bool AreMany => reducer is { Size: > 1 };

    public int Rank => reducer?.Rank ?? 0;

    public int Size => reducer?.Size ?? 1;

    public void Sum(Span<double> values)
    {
        if (AreMany)
            reducer!.Sum(values);
    }

    public void Max(Span<double> values)
    {
        if (AreMany)
            reducer!.Max(values);
    }

    public double Sum(double value)
    {
        Sum(new Span<double>(ref value));
        return value;
    }

    public double Max(double value)
    {
        Max(new Span<double>(ref value));
        return value;
    }

    public bool Any(bool holds) => Max(holds ? 1 : 0) > 0;

    /// <summary>How many of something the ranks before this one hold, and how many all do.</summary>
    public (long Before, long Total) Place(long own)
    {
        if (!AreMany)
            return (0, own);
        double[] counts = new double[Size];
        counts[Rank] = own;
        Sum(counts);
        return ((long)Vectors.Sum(counts.AsSpan(0, Rank)), (long)Vectors.Sum(counts));
    }

    /// <summary>The message of rank <paramref name="root"/>. Doubles carry it exactly, four bytes in each.</summary>
    public byte[] Broadcast(byte[] message, int root)
    {
        if (!AreMany)
            return message;
        int length = (int)Sum(Rank == root ? message.Length : 0);
        double[] words = new double[length / 4 + 1];
        for (int i = 0; i < length && Rank == root; i++)
            words[i / 4] += (uint)message[i] << (i % 4 * 8);
        Sum(words);
        message = new byte[length];
        for (int i = 0; i < length; i++)
            message[i] = (byte)((uint)words[i / 4] >> (i % 4 * 8));
        return message;
    }

    /// <summary>The first place where this rank's values are not rank 0's, or -1.</summary>
    public int Differs(ReadOnlySpan<ulong> values)
    {
        byte[] own = MemoryMarshal.AsBytes(values).ToArray();
        int same = own.AsSpan().CommonPrefixLength(Broadcast(own, root: 0));
        return same == own.Length ? -1 : same / sizeof(ulong);
    }

    /// <summary>Runs checks on this process's own rows or files. If they fail on any process they fail on all, with one message, so that none is left waiting.</summary>
    public void Check(Action checks)
    {
        if (AreMany)
            CheckTogether(checks);
        else
            checks();
    }

    private void CheckTogether(Action checks)
    {
        Exception? failure = null;
        try
        {
            checks();
        }
        catch (Exception error) when (error is ArgumentException or IOException)
        {
            failure = error;
        }

        int first = (int)-Max(failure is null ? -Size : -Rank);
        if (first == Size)
            return;
        string message =
            $"Rank {first}: {Encoding.UTF8.GetString(Broadcast(Encoding.UTF8.GetBytes(failure?.Message ?? ""), first))}";
        throw Any(Rank == first && failure is IOException)
            ? new IOException(message, failure)
            : new ArgumentException(message, failure);
    }
}
