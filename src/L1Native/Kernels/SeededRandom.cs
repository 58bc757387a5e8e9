namespace L1Native.Kernels;

/// <summary>The SplitMix64 generator. <see cref="Random"/> does not promise the same numbers in every version of .NET.</summary>
internal sealed class SeededRandom(int seed)
{
    private const ulong Increment = 0x9E3779B97F4A7C15;

    private ulong state = (uint)seed;

    /// <summary>The generator's output after a state: a bijection in which every bit of the input sways every bit of the output.</summary>
    public static ulong Mix(ulong bits)
    {
        bits += Increment;
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }

    /// <summary>Uniform from 0 up to, but not including, 1.</summary>
    public double NextDouble()
    {
        ulong bits = Mix(state);
        state += Increment;
        return (bits >> 11) * (1.0 / (1L << 53));
    }

    public int Next(int count) => (int)(NextDouble() * count);

    public double NextGaussian() => Math.Sqrt(-2 * Math.Log(1 - NextDouble())) * double.CosPi(2 * NextDouble());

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
