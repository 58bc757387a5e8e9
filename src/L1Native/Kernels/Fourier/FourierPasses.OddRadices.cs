using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

// The passes of radix 3 and 5. Each multiplies its inputs by powers of the block's root, and takes their small DFT. The
// adjoint of that DFT is the same DFT with all inputs but the first in reverse order.
internal sealed unsafe partial class FourierPasses<T, L>
{
    // The cosines and sines of a third, a fifth and two fifths of a circle.
    private const double CosThird = -0.5;
    private const double SinThird = 0.86602540378443864676;
    private const double CosFifth = 0.30901699437494742410;
    private const double SinFifth = 0.95105651629515357212;
    private const double CosTwoFifths = -0.80901699437494742410;
    private const double SinTwoFifths = 0.58778525229247312917;

    [MethodImpl(Simd.Hot)]
    public override void Radix3(double* data, nint length, nint blocks, double* roots, FftDirection direction)
    {
        nint third = length / (3 * Lanes);
        var p = (Split*)data;
        for (; blocks > 0; blocks--, p += 2 * third, roots += RootDoubles)
        {
            for (Split* end = p + third; p < end; p++)
            {
                Split a = p[0];
                if (direction == FftDirection.Forward)
                {
                    LoadTurned(p + third, roots, out Split b);
                    LoadTurned(p + 2 * third, roots + 2, out Split c);
                    Dft3(ref a, ref b, ref c);
                    p[third] = b;
                    p[2 * third] = c;
                }
                else
                {
                    Split b = p[2 * third];
                    Split c = p[third];
                    Dft3(ref a, ref b, ref c);
                    StoreTurnedBack(b, roots, p + third);
                    StoreTurnedBack(c, roots + 2, p + 2 * third);
                }

                p[0] = a;
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    public override void Radix5(double* data, nint length, nint blocks, double* roots)
    {
        nint fifth = length / (5 * Lanes);
        var p = (Split*)data;
        for (; blocks > 0; blocks--, p += 4 * fifth, roots += 2 * RootDoubles)
        {
            for (Split* end = p + fifth; p < end; p++)
            {
                Split a = p[0];
                LoadTurned(p + fifth, roots, out Split b);
                LoadTurned(p + 2 * fifth, roots + 2, out Split c);
                LoadTurned(p + 3 * fifth, roots + 4, out Split d);
                LoadTurned(p + 4 * fifth, roots + 6, out Split e);

                Dft5(ref a, ref b, ref c, ref d, ref e);

                p[0] = a;
                p[fifth] = b;
                p[2 * fifth] = c;
                p[3 * fifth] = d;
                p[4 * fifth] = e;
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    public override void Radix5Adjoint(double* data, nint length, nint blocks, double* roots)
    {
        nint fifth = length / (5 * Lanes);
        var p = (Split*)data;
        for (; blocks > 0; blocks--, p += 4 * fifth, roots += 2 * RootDoubles)
        {
            for (Split* end = p + fifth; p < end; p++)
            {
                Split a = p[0];
                Split b = p[4 * fifth];
                Split c = p[3 * fifth];
                Split d = p[2 * fifth];
                Split e = p[fifth];

                Dft5(ref a, ref b, ref c, ref d, ref e);

                p[0] = a;
                StoreTurnedBack(b, roots, p + fifth);
                StoreTurnedBack(c, roots + 2, p + 2 * fifth);
                StoreTurnedBack(d, roots + 4, p + 3 * fifth);
                StoreTurnedBack(e, roots + 6, p + 4 * fifth);
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Dft3(ref Split a, ref Split b, ref Split c)
    {
        SumAndDifference(ref b, ref c);
        Split cosines;
        cosines.Re = L.AddProduct(a.Re, b.Re, L.Of(CosThird));
        cosines.Im = L.AddProduct(a.Im, b.Im, L.Of(CosThird));
        Split sines;
        sines.Re = L.Multiply(c.Re, L.Of(SinThird));
        sines.Im = L.Multiply(c.Im, L.Of(SinThird));
        a.Re = L.Add(a.Re, b.Re);
        a.Im = L.Add(a.Im, b.Im);
        OppositeFrequencies(cosines, sines, out b, out c);
    }

    [MethodImpl(Simd.Inline)]
    private static void Dft5(ref Split a, ref Split b, ref Split c, ref Split d, ref Split e)
    {
        Split firstCosines;
        Split secondCosines;
        Split firstSines;
        Split secondSines;
        SumAndDifference(ref b, ref e);
        SumAndDifference(ref c, ref d);
        CosineSums(ref a.Re, b.Re, c.Re, out firstCosines.Re, out secondCosines.Re);
        CosineSums(ref a.Im, b.Im, c.Im, out firstCosines.Im, out secondCosines.Im);
        SineSums(e.Re, d.Re, out firstSines.Re, out secondSines.Re);
        SineSums(e.Im, d.Im, out firstSines.Im, out secondSines.Im);
        OppositeFrequencies(firstCosines, firstSines, out b, out e);
        OppositeFrequencies(secondCosines, secondSines, out c, out d);
    }

    /// <summary>The cosine terms of frequencies 1 and 2 among five. The centre becomes frequency 0.</summary>
    [MethodImpl(Simd.Inline)]
    private static void CosineSums(ref T centre, T near, T far, out T first, out T second)
    {
        first = L.AddProduct(L.AddProduct(centre, near, L.Of(CosFifth)), far, L.Of(CosTwoFifths));
        second = L.AddProduct(L.AddProduct(centre, near, L.Of(CosTwoFifths)), far, L.Of(CosFifth));
        centre = L.Add(centre, L.Add(near, far));
    }

    /// <summary>The sine terms of frequencies 1 and 2 among five.</summary>
    [MethodImpl(Simd.Inline)]
    private static void SineSums(T near, T far, out T first, out T second)
    {
        first = L.AddProduct(L.Multiply(near, L.Of(SinFifth)), far, L.Of(SinTwoFifths));
        second = L.SubtractProduct(L.Multiply(near, L.Of(SinTwoFifths)), far, L.Of(SinFifth));
    }

    /// <summary>A frequency is cosines - i sines, and its opposite is cosines + i sines.</summary>
    [MethodImpl(Simd.Inline)]
    private static void OppositeFrequencies(in Split cosines, in Split sines, out Split positive, out Split negative)
    {
        positive.Re = L.Add(cosines.Re, sines.Im);
        positive.Im = L.Subtract(cosines.Im, sines.Re);
        negative.Re = L.Subtract(cosines.Re, sines.Im);
        negative.Im = L.Add(cosines.Im, sines.Re);
    }

    /// <summary>Loads an element times a root.</summary>
    [MethodImpl(Simd.Inline)]
    private static void LoadTurned(Split* source, double* root, out Split value)
    {
        Broadcast(root, out Split w);
        value.Re = L.SubtractProduct(L.Multiply(source->Re, w.Re), source->Im, w.Im);
        value.Im = L.AddProduct(L.Multiply(source->Re, w.Im), source->Im, w.Re);
    }

    /// <summary>Stores an element times a root's conjugate.</summary>
    [MethodImpl(Simd.Inline)]
    private static void StoreTurnedBack(in Split value, double* root, Split* target)
    {
        Broadcast(root, out Split w);
        target->Re = L.AddProduct(L.Multiply(value.Re, w.Re), value.Im, w.Im);
        target->Im = L.SubtractProduct(L.Multiply(value.Im, w.Re), value.Re, w.Im);
    }
}
