namespace L1Native;

/// <summary>A 64-bit hash that is the same on every machine and in every version, unlike <see cref="HashCode"/>. It guards against mistakes, not forgery.</summary>
internal static class Digest
{
    /// <summary>A bijection in which every bit of the input sways every bit of the output: SplitMix64's.</summary>
    public static ulong Mix(ulong bits)
    {
        bits += 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }

    public static ulong Of(params ReadOnlySpan<double> values)
    {
        ulong hash = 0;
        foreach (double value in values) hash = Mix(hash ^ (double.IsNaN(value) ? 1 : BitConverter.DoubleToUInt64Bits(value + 0.0)));
        return hash;
    }

    public static ulong OfText(string? text) => Of([.. (text ?? "").Select(letter => (double)letter)]);
}
