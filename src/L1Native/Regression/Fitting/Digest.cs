namespace L1Native;

/// <summary>A hash of one option or one part of the data, under the name that messages give it.</summary>
internal readonly record struct NamedDigest(string Name, ulong Hash);

/// <summary>
/// A 64-bit hash that is the same on every machine and in every version, unlike <see cref="HashCode"/>. It guards
/// against mistakes, not forgery.
/// </summary>
internal static class Digest
{
    public static ulong Of(params ReadOnlySpan<double> values)
    {
        ulong hash = 0;
        foreach (double value in values)
            hash = SeededRandom.Mix(hash ^ CanonicalBits(value));
        return hash;
    }

    public static ulong OfText(string? text) => Of([.. (text ?? "").Select(letter => (double)letter)]);

    public static ulong OfFlag(bool holds) => holds ? 1u : 0;

    /// <summary>All NaNs are alike, and adding 0 makes the two zeros alike.</summary>
    private static ulong CanonicalBits(double value) =>
        double.IsNaN(value) ? 1 : BitConverter.DoubleToUInt64Bits(value + 0.0);
}
