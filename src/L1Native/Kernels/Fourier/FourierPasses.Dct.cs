using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

// The DCT's own passes. With z[m] = x[4m] + i x[4m + 2] and z[length - 1 - m] = x[4m + 3] + i x[4m + 1], four runs of x
// hold the inputs of two butterflies that mirror each other.
internal sealed unsafe partial class FourierPasses<T, L>
{
    [MethodImpl(Simd.Hot)]
    public override void Fold(double* x, double* data, nint length, nint from, nint to)
    {
        nint quarter = length / (4 * Lanes);
        nint end = to / Lanes;
        for (nint j = from / Lanes; j < end; j++)
        {
            nint mirror = quarter - 1 - j;
            Read((T*)x + 4 * j, out Split a0, out Split b3);
            Read((T*)x + 4 * (quarter + j), out Split a1, out Split b2);
            Read((T*)x + 4 * (quarter + mirror), out Split b1, out Split a2);
            Read((T*)x + 4 * mirror, out Split b0, out Split a3);
            Quarter(ref a0, ref a1, ref a2, ref a3, (Split*)data + j, quarter);
            Quarter(ref b0, ref b1, ref b2, ref b3, (Split*)data + mirror, quarter);
        }
    }

    [MethodImpl(Simd.Hot)]
    public override void FoldAdjoint(double* x, double* data, nint length, nint from, nint to)
    {
        nint quarter = length / (4 * Lanes);
        nint end = to / Lanes;
        for (nint j = from / Lanes; j < end; j++)
        {
            nint mirror = quarter - 1 - j;
            QuarterAdjoint(out Split a0, out Split a1, out Split a2, out Split a3, (Split*)data + j, quarter);
            QuarterAdjoint(out Split b0, out Split b1, out Split b2, out Split b3, (Split*)data + mirror, quarter);
            Write((T*)x + 4 * j, ref a0, ref b3);
            Write((T*)x + 4 * (quarter + j), ref a1, ref b2);
            Write((T*)x + 4 * (quarter + mirror), ref b1, ref a2);
            Write((T*)x + 4 * mirror, ref b0, ref a3);
        }
    }

    /// <summary>Splits four vectors of x into the z[m] that they hold at the front, and those at the back.</summary>
    [MethodImpl(Simd.Inline)]
    private static void Read(T* x, out Split front, out Split back)
    {
        front.Re = x[0];
        front.Im = x[1];
        T ones = x[2];
        T threes = x[3];
        Deal(ref front.Re, ref front.Im, ref ones, ref threes);
        back.Re = L.Reverse(threes);
        back.Im = L.Reverse(ones);
    }

    /// <summary>Undoes <see cref="Read"/>.</summary>
    [MethodImpl(Simd.Inline)]
    private static void Write(T* x, ref Split front, ref Split back)
    {
        T ones = L.Reverse(back.Im);
        T threes = L.Reverse(back.Re);
        Collect(ref front.Re, ref front.Im, ref ones, ref threes);
        x[0] = front.Re;
        x[1] = front.Im;
        x[2] = ones;
        x[3] = threes;
    }

    /// <summary>The first radix-4 butterfly, whose roots are 1 and -i.</summary>
    [MethodImpl(Simd.Inline)]
    private static void Quarter(ref Split a, ref Split b, ref Split c, ref Split d, Split* p, nint quarter)
    {
        SumAndDifference(ref a, ref c);
        SumAndDifference(ref b, ref d);
        SumAndDifference(ref a, ref b);
        p[0] = a;
        p[quarter] = b;
        p += 2 * quarter;
        p->Re = L.Add(c.Re, d.Im);
        p->Im = L.Subtract(c.Im, d.Re);
        p += quarter;
        p->Re = L.Subtract(c.Re, d.Im);
        p->Im = L.Add(c.Im, d.Re);
    }

    [MethodImpl(Simd.Inline)]
    private static void QuarterAdjoint(out Split a, out Split b, out Split c, out Split d, Split* p, nint quarter)
    {
        a = p[0];
        b = p[quarter];
        Split third = p[2 * quarter];
        Split fourth = p[3 * quarter];
        c.Re = L.Add(third.Re, fourth.Re);
        c.Im = L.Add(third.Im, fourth.Im);
        d.Re = L.Subtract(fourth.Im, third.Im);
        d.Im = L.Subtract(third.Re, fourth.Re);
        SumAndDifference(ref a, ref b);
        SumAndDifference(ref a, ref c);
        SumAndDifference(ref b, ref d);
    }

    [MethodImpl(Simd.Inline)]
    private static void SumAndDifference(ref Split a, ref Split b)
    {
        SumAndDifference(ref a.Re, ref b.Re);
        SumAndDifference(ref a.Im, ref b.Im);
    }
}
