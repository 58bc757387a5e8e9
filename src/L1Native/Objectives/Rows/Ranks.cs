using System.Runtime.InteropServices;
using System.Text;

namespace L1Native;

/// <summary>
/// Exchanges between the processes that share a problem's rows. They do nothing when one process holds them all.
/// Code that only needs sums over rows uses <see cref="RowSpace"/>.
/// </summary>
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

    /// <summary>The message of rank <paramref name="root"/>. Doubles carry it exactly, a 32-bit word in each.</summary>
    public byte[] Broadcast(byte[] message, int root)
    {
        if (!AreMany)
            return message;

        int length = (int)Sum(Rank == root ? message.Length : 0);
        uint[] words = new uint[length / sizeof(uint) + 1];
        if (Rank == root)
            message.CopyTo(MemoryMarshal.AsBytes(words.AsSpan()));

        double[] carriers = Array.ConvertAll(words, word => (double)word);
        Sum(carriers);
        words = Array.ConvertAll(carriers, carrier => (uint)carrier);
        return MemoryMarshal.AsBytes(words.AsSpan())[..length].ToArray();
    }

    /// <summary>Every rank's text, in order.</summary>
    public string[] Gather(string own)
    {
        string[] texts = new string[Size];
        for (int root = 0; root < texts.Length; root++)
            texts[root] = Encoding.UTF8.GetString(Broadcast(Encoding.UTF8.GetBytes(own), root));
        return texts;
    }

    /// <summary>The first place where this rank's values are not rank 0's, or -1.</summary>
    public int Differs(ReadOnlySpan<ulong> values)
    {
        byte[] own = MemoryMarshal.AsBytes(values).ToArray();
        int same = own.AsSpan().CommonPrefixLength(Broadcast(own, root: 0));
        return same == own.Length ? -1 : same / sizeof(ulong);
    }

    /// <summary>
    /// Runs checks on this process's own rows or files. If they fail on any process they fail on all, with one
    /// message, so that none is left waiting.
    /// </summary>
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

        int firstToFail = (int)-Max(failure is null ? -Size : -Rank);
        if (firstToFail == Size)
            return;

        byte[] cause = Broadcast(Encoding.UTF8.GetBytes(failure?.Message ?? ""), firstToFail);
        string message = $"Rank {firstToFail}: {Encoding.UTF8.GetString(cause)}";
        bool isAboutFile = Any(Rank == firstToFail && failure is IOException);
        throw isAboutFile ? new IOException(message, failure) : new ArgumentException(message, failure);
    }
}
