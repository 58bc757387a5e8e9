namespace L1Native;

/// <summary>A 64-bit hash that is the same on every machine and in every version, unlike <see cref="HashCode"/>. It guards against mistakes, not forgery.</summary>
internal static class Digest
{
    public static ulong Of(params ReadOnlySpan<double> values)
    {
        ulong hash = 0;
        foreach (double value in values)
            hash = SeededRandom.Mix(hash ^ (double.IsNaN(value) ? 1 : BitConverter.DoubleToUInt64Bits(value + 0.0)));
        return hash;
    }

    public static ulong OfText(string? text) => Of([.. (text ?? "").Select(letter => (double)letter)]);
}
