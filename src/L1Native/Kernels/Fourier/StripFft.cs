using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace L1Native.Kernels;

/// <summary>
/// The FFTs of a strip whose length is 2^a 3^b 5^c. Blocks split as they do in <see cref="Fft"/>, so the output is in
/// the order of <see cref="Position"/>.
/// </summary>
internal sealed unsafe class StripFft : IStripFft
{
    /// <summary>The radices, in the order of their passes.</summary>
    private static readonly int[] Radices = [4, 2, 3, 5];

    private readonly FourierPasses passes = FourierPasses.Best;
    private readonly Stage[] stages;
    private readonly int[] positions;

    public StripFft(int length)
    {
        Length = length;

        // A block is known by the lowest frequency that will come out of it.
        int[] frequencies = [0];
        var plan = new List<Stage>();
        foreach (int radix in Factors(length))
        {
            int blocks = frequencies.Length;
            plan.Add(new Stage(radix, blocks, length / blocks, TabulateRoots(radix, frequencies)));
            frequencies = [.. frequencies.SelectMany(lowest => Outputs(radix).Select(q => lowest + q * blocks))];
        }

        stages = [.. plan];
        positions = new int[length];
        for (int position = 0; position < length; position++)
            positions[frequencies[position]] = position;
    }

    public int Length { get; }

    public int Room => Length;

    /// <summary>Whether a length has no prime factor above 5.</summary>
    public static bool Supports(int length) => Factors(length).Aggregate(1, (a, b) => a * b) == length;

    /// <summary>The least such length from the given one on.</summary>
    public static int SupportedFrom(int length) => Enumerable.Range(length, length).First(Supports);

    /// <summary>exp(-2 pi i power / order).</summary>
    public static Complex RootOfUnity(int power, int order)
    {
        (double sin, double cos) = double.SinCosPi(-2.0 * power / order);
        return new Complex(cos, sin);
    }

    public int Position(int frequency) => positions[frequency];

    [MethodImpl(Simd.Hot)]
    public void Transform(double* strip, FftDirection direction)
    {
        for (int i = 0; i < stages.Length; i++)
            Run(stages[direction == FftDirection.Forward ? i : stages.Length - 1 - i], strip, direction);

        // The passes read the roots through pointers, which do not keep them alive.
        GC.KeepAlive(this);
    }

    /// <summary>Multiplies the transform by a response, or by its conjugate, and transforms back unscaled.</summary>
    public void Filter(double* strip, double* response, FftDirection direction)
    {
        Transform(strip, FftDirection.Forward);
        passes.Twiddle(strip, response, Length * passes.Width, direction);
        Transform(strip, FftDirection.Adjoint);
    }

    private static IEnumerable<int> Factors(int length)
    {
        foreach (int radix in Radices)
        {
            for (; length % radix == 0; length /= radix)
                yield return radix;
        }
    }

    /// <summary>The order in which a butterfly stores the frequencies of its own small DFT.</summary>
    private static IEnumerable<int> Outputs(int radix) =>
        radix == Fft.Quarters ? [0, 2, 1, 3] : Enumerable.Range(0, radix);

    /// <summary>The powers of a block's root that its pass reads. Radix 2 skips the second.</summary>
    private static int[] RootPowers(int radix) =>
        radix switch
        {
            2 or 3 => [1, 2],
            4 => [2, 1],
            _ => [1, 2, 3, 4],
        };

    private static AlignedBuffer TabulateRoots(int radix, int[] frequencies)
    {
        int[] powers = RootPowers(radix);
        var table = new AlignedBuffer(2 * powers.Length * frequencies.Length);
        Span<Complex> roots = MemoryMarshal.Cast<double, Complex>(table.Span);
        for (int block = 0; block < frequencies.Length; block++)
        {
            for (int i = 0; i < powers.Length; i++)
                roots[block * powers.Length + i] = RootOfUnity(
                    powers[i] * frequencies[block],
                    radix * frequencies.Length
                );
        }

        return table;
    }

    [MethodImpl(Simd.Inline)]
    private void Run(Stage stage, double* strip, FftDirection direction)
    {
        nint length = stage.BlockLength * passes.Width;
        double* roots = stage.Roots.Start;
        switch (stage.Radix)
        {
            case 2:
                passes.Radix2(strip, length, stage.Blocks, roots, direction);
                break;
            case 3:
                passes.Radix3(strip, length, stage.Blocks, roots, direction);
                break;
            case 4 when direction == FftDirection.Forward:
                passes.Radix4(strip, length, stage.Blocks, length / Fft.Quarters, roots);
                break;
            case 4:
                passes.Radix4Adjoint(strip, length, stage.Blocks, length / Fft.Quarters, roots);
                break;
            case 5 when direction == FftDirection.Forward:
                passes.Radix5(strip, length, stage.Blocks, roots);
                break;
            default:
                passes.Radix5Adjoint(strip, length, stage.Blocks, roots);
                break;
        }
    }

    private sealed record Stage(int Radix, int Blocks, int BlockLength, AlignedBuffer Roots);
}
