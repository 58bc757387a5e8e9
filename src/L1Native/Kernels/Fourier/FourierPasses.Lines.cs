using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

// The passes between the real lines of an image and a strip.
internal sealed unsafe partial class FourierPasses<T, L>
{
    [MethodImpl(Simd.Hot)]
    public override void ReadLines(Lines lines, nint length, double* strip)
    {
        var p = (Split*)strip;
        nint step = lines.LineStep;
        bool isFull = lines.Count == 2 * Lanes;
        nint j = 0;
        for (; isFull && step == 1 && j < length; j++)
            p[j] = *(Split*)(lines.Start + j * lines.SampleStep);

        for (; isFull && j <= length - Lanes; j += Lanes)
        {
            double* square = SampleOf(lines, j);
            Transpose(square, step, (double*)&p[j].Re, 2 * Lanes);
            Transpose(square + Lanes * step, step, (double*)&p[j].Im, 2 * Lanes);
        }

        for (; j < length; j++)
        {
            p[j] = default;
            double* sample = SampleOf(lines, j);
            for (nint lane = 0; lane < lines.Count; lane++)
                strip[2 * Lanes * j + lane] = sample[lane * step];
        }
    }

    [MethodImpl(Simd.Hot)]
    public override void WriteLines(double* strip, nint length, Lines lines)
    {
        var p = (Split*)strip;
        nint step = lines.LineStep;
        bool isFull = lines.Count == 2 * Lanes;
        nint j = 0;
        for (; isFull && step == 1 && j < length; j++)
            *(Split*)(lines.Start + j * lines.SampleStep) = p[j];

        for (; isFull && j <= length - Lanes; j += Lanes)
        {
            double* square = SampleOf(lines, j);
            Transpose((double*)&p[j].Re, 2 * Lanes, square, step);
            Transpose((double*)&p[j].Im, 2 * Lanes, square + Lanes * step, step);
        }

        for (; j < length; j++)
        {
            double* sample = SampleOf(lines, j);
            for (nint lane = 0; lane < lines.Count; lane++)
                sample[lane * step] = strip[2 * Lanes * j + lane];
        }
    }

    [MethodImpl(Simd.Hot)]
    public override void Reorder(double* source, ReadOnlySpan<int> order, double* target)
    {
        for (int j = 0; j < order.Length; j++)
            ((Split*)target)[j] = ((Split*)source)[order[j]];
    }

    [MethodImpl(Simd.Hot)]
    public override void Separate(double* bins, ReadOnlySpan<RealFrequency> frequencies, double* strip)
    {
        foreach (ref readonly RealFrequency frequency in frequencies)
        {
            Split bin = ((Split*)bins)[frequency.Bin];
            Split mirror = ((Split*)bins)[frequency.MirrorBin];
            T cosine = L.Of(frequency.Weight.Real);
            T sine = L.Of(frequency.Weight.Imaginary);
            Split* first = (Split*)strip + frequency.First;
            Split* second = (Split*)strip + frequency.Second;
            Turn(L.Add(bin.Re, mirror.Re), L.Subtract(bin.Im, mirror.Im), cosine, sine, out first->Re, out second->Re);
            Turn(L.Add(bin.Im, mirror.Im), L.Subtract(mirror.Re, bin.Re), cosine, sine, out first->Im, out second->Im);
        }
    }

    [MethodImpl(Simd.Hot)]
    public override void Combine(double* strip, ReadOnlySpan<RealFrequency> frequencies, double* bins)
    {
        foreach (ref readonly RealFrequency frequency in frequencies)
        {
            Split first = ((Split*)strip)[frequency.First];
            Split second = ((Split*)strip)[frequency.Second];
            T cosine = L.Of(frequency.InverseWeight.Real);
            T sine = L.Of(frequency.InverseWeight.Imaginary);
            Turn(first.Re, second.Re, cosine, sine, out T realOfFirst, out T imaginaryOfFirst);
            Turn(first.Im, second.Im, cosine, sine, out T realOfSecond, out T imaginaryOfSecond);

            Split* bin = (Split*)bins + frequency.Bin;
            Split* mirror = (Split*)bins + frequency.MirrorBin;
            mirror->Re = L.Add(realOfFirst, imaginaryOfSecond);
            mirror->Im = L.Subtract(realOfSecond, imaginaryOfFirst);
            bin->Re = L.Subtract(realOfFirst, imaginaryOfSecond);
            bin->Im = L.Add(realOfSecond, imaginaryOfFirst);
        }
    }

    [MethodImpl(Simd.Hot)]
    public override void Deinterleave(double* source, nint pairs, double* evens, double* odds)
    {
        nint j = 0;
        for (; j <= pairs - Lanes; j += Lanes)
        {
            Split both = *(Split*)(source + 2 * j);
            *(T*)(evens + j) = L.Evens(both.Re, both.Im);
            *(T*)(odds + j) = L.Odds(both.Re, both.Im);
        }

        for (; j < pairs; j++)
        {
            evens[j] = source[2 * j];
            odds[j] = source[2 * j + 1];
        }
    }

    [MethodImpl(Simd.Hot)]
    public override void Interleave(double* evens, double* odds, nint pairs, double* target)
    {
        nint j = 0;
        for (; j <= pairs - Lanes; j += Lanes)
        {
            var both = (Split*)(target + 2 * j);
            both->Re = L.ZipLow(*(T*)(evens + j), *(T*)(odds + j));
            both->Im = L.ZipHigh(*(T*)(evens + j), *(T*)(odds + j));
        }

        for (; j < pairs; j++)
        {
            target[2 * j] = evens[j];
            target[2 * j + 1] = odds[j];
        }
    }

    /// <summary>Where a sample of the first line is.</summary>
    [MethodImpl(Simd.Inline)]
    private static double* SampleOf(in Lines lines, nint j)
    {
        var run = (nint)((nuint)j / (nuint)(2 * Lanes));
        return lines.Start + run * lines.RunStep + (j & (2 * Lanes - 1)) * lines.SampleStep;
    }

    /// <summary>
    /// With v = (cosine + i sine) (re + i im), gives the real part of v, and minus its imaginary part.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    private static void Turn(T re, T im, T cosine, T sine, out T first, out T second)
    {
        first = L.SubtractProduct(L.Multiply(re, cosine), im, sine);
        second = L.SubtractProduct(L.SubtractProduct(default, re, sine), im, cosine);
    }
}
