namespace L1Native.Kernels;

/// <summary>
/// The SplitMix64 generator. <see cref="Random"/> does not promise the same numbers in every version of .NET.
/// </summary>
internal sealed class SeededRandom(int seed)
{
    // These, and the shifts in Mix, are the generator's definition.
    private const ulong Increment = 0x9E3779B97F4A7C15;
    private const ulong FirstMultiplier = 0xBF58476D1CE4E5B9;
    private const ulong SecondMultiplier = 0x94D049BB133111EB;

    /// <summary>The binary digits that a double holds.</summary>
    private const int Precision = 53;

    private const int SpareBits = 64 - Precision;

    private ulong state = (uint)seed;

    /// <summary>
    /// The generator's output after a state: a bijection in which every bit of the input sways every bit of the output.
    /// </summary>
    public static ulong Mix(ulong bits)
    {
        bits += Increment;
        bits = (bits ^ (bits >> 30)) * FirstMultiplier;
        bits = (bits ^ (bits >> 27)) * SecondMultiplier;
        return bits ^ (bits >> 31);
    }

    /// <summary>Uniform from 0 up to, but not including, 1.</summary>
    public double NextDouble()
    {
        ulong bits = Mix(state);
        state += Increment;
        return (bits >> SpareBits) * (1.0 / (1L << Precision));
    }

    public int Next(int count) => (int)(NextDouble() * count);

    /// <summary>A standard normal number, by the Box-Muller transform.</summary>
    public double NextGaussian()
    {
        double radius = Math.Sqrt(-2 * Math.Log(1 - NextDouble()));
        return radius * double.CosPi(2 * NextDouble());
    }

    /// <summary>A draw from Student's t distribution.</summary>
    public double NextStudent(int degrees)
    {
        double squares = 0;
        for (int k = 0; k < degrees; k++)
            squares += Math.Pow(NextGaussian(), 2);
        return NextGaussian() / Math.Sqrt(squares / degrees);
    }

    /// <summary>Distinct numbers below <paramref name="population"/>, in random order.</summary>
    public int[] Sample(int population, int count)
    {
        int[] all = [.. Enumerable.Range(0, population)];
        for (int k = 0; k < count; k++)
        {
            int other = k + Next(population - k);
            (all[k], all[other]) = (all[other], all[k]);
        }

        return all[..count];
    }
}
