using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

// The arithmetic that the passes share.
internal sealed unsafe partial class FourierPasses<T, L>
{
    private const double RootHalf = 0.70710678118654752440;

    /// <summary>(a, b) becomes (a + w b, a - w b).</summary>
    [MethodImpl(Simd.Inline)]
    private static void Butterfly(ref Split a, ref Split b, in Split w)
    {
        T re = L.SubtractProduct(L.Multiply(b.Re, w.Re), b.Im, w.Im);
        T im = L.AddProduct(L.Multiply(b.Re, w.Im), b.Im, w.Re);
        b.Re = L.Subtract(a.Re, re);
        b.Im = L.Subtract(a.Im, im);
        a.Re = L.Add(a.Re, re);
        a.Im = L.Add(a.Im, im);
    }

    /// <summary>(a, b) becomes (a + b, conj(w) (a - b)).</summary>
    [MethodImpl(Simd.Inline)]
    private static void ButterflyAdjoint(ref Split a, ref Split b, in Split w)
    {
        T re = L.Subtract(a.Re, b.Re);
        T im = L.Subtract(a.Im, b.Im);
        a.Re = L.Add(a.Re, b.Re);
        a.Im = L.Add(a.Im, b.Im);
        b.Re = L.AddProduct(L.Multiply(re, w.Re), im, w.Im);
        b.Im = L.SubtractProduct(L.Multiply(im, w.Re), re, w.Im);
    }

    /// <summary>(a, b) becomes (a + b, a - b).</summary>
    [MethodImpl(Simd.Inline)]
    private static void SumAndDifference(ref T a, ref T b)
    {
        T difference = L.Subtract(a, b);
        a = L.Add(a, b);
        b = difference;
    }

    [MethodImpl(Simd.Inline)]
    private static void Unzip(ref T a, ref T b)
    {
        T odds = L.Odds(a, b);
        a = L.Evens(a, b);
        b = odds;
    }

    [MethodImpl(Simd.Inline)]
    private static void Zip(ref T a, ref T b)
    {
        T high = L.ZipHigh(a, b);
        a = L.ZipLow(a, b);
        b = high;
    }

    /// <summary>Deals the elements of four consecutive vectors out to them in turn, in the order a, c, b, d.</summary>
    [MethodImpl(Simd.Inline)]
    private static void Deal(ref T a, ref T b, ref T c, ref T d)
    {
        T evens0 = L.Evens(a, b);
        T odds0 = L.Odds(a, b);
        T evens1 = L.Evens(c, d);
        T odds1 = L.Odds(c, d);
        a = L.Evens(evens0, evens1);
        b = L.Odds(evens0, evens1);
        c = L.Evens(odds0, odds1);
        d = L.Odds(odds0, odds1);
    }

    /// <summary>Undoes <see cref="Deal"/>.</summary>
    [MethodImpl(Simd.Inline)]
    private static void Collect(ref T a, ref T b, ref T c, ref T d)
    {
        T evens0 = L.ZipLow(a, b);
        T evens1 = L.ZipHigh(a, b);
        T odds0 = L.ZipLow(c, d);
        T odds1 = L.ZipHigh(c, d);
        a = L.ZipLow(evens0, odds0);
        b = L.ZipHigh(evens0, odds0);
        c = L.ZipLow(evens1, odds1);
        d = L.ZipHigh(evens1, odds1);
    }

    [MethodImpl(Simd.Inline)]
    private static void Broadcast(double* root, out Split w)
    {
        w.Re = L.Of(root[0]);
        w.Im = L.Of(root[1]);
    }

    [MethodImpl(Simd.Inline)]
    private static void Square(in Split w, out Split square)
    {
        square.Re = L.SubtractProduct(L.Multiply(w.Re, w.Re), w.Im, w.Im);
        square.Im = L.Multiply(L.Add(w.Re, w.Re), w.Im);
    }

    /// <summary>Multiplies by -i.</summary>
    [MethodImpl(Simd.Inline)]
    private static void QuarterTurn(in Split w, out Split turned)
    {
        turned.Re = w.Im;
        turned.Im = L.Subtract(default, w.Re);
    }

    /// <summary>Multiplies by exp(-i pi / 4).</summary>
    [MethodImpl(Simd.Inline)]
    private static void EighthTurn(in Split w, out Split turned)
    {
        T rootHalf = L.Of(RootHalf);
        turned.Re = L.Multiply(L.Add(w.Re, w.Im), rootHalf);
        turned.Im = L.Multiply(L.Subtract(w.Im, w.Re), rootHalf);
    }

    /// <summary>A complex number in each lane.</summary>
    private struct Split
    {
        public T Re;
        public T Im;
    }
}
