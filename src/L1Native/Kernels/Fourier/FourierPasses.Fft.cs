using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <inheritdoc/>
internal sealed unsafe partial class FourierPasses<T, L>() : FourierPasses(sizeof(T) / sizeof(double))
    where T : unmanaged
    where L : struct, ILanes<T>
{
    private static nint Lanes
    {
        [MethodImpl(Simd.Inline)]
        get => sizeof(T) / sizeof(double);
    }

    [MethodImpl(Simd.Hot)]
    public override void Radix2(double* data, nint length, nint blocks, double* roots, FftDirection direction)
    {
        nint half = length / (2 * Lanes);
        var p = (Split*)data;
        for (; blocks > 0; blocks--, p += half, roots += RootDoubles)
        {
            Broadcast(roots, out Split w);
            for (Split* end = p + half; p < end; p++)
            {
                Split a = p[0];
                Split b = p[half];
                if (direction == FftDirection.Adjoint)
                    ButterflyAdjoint(ref a, ref b, w);
                else
                    Butterfly(ref a, ref b, w);
                p[0] = a;
                p[half] = b;
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    public override void Radix4(double* data, nint length, nint blocks, nint count, double* roots)
    {
        nint quarter = length / (4 * Lanes);
        for (; blocks > 0; blocks--, data += 2 * length, roots += RootDoubles)
        {
            Broadcast(roots, out Split outer);
            Broadcast(roots + 2, out Split inner);
            QuarterTurn(inner, out Split turned);

            // p runs along the block's first quarter, and q along its third.
            var p = (Split*)data;
            Split* q = p + 2 * quarter;
            var end = (Split*)(data + 2 * count);
            for (; p < end; p++, q++)
            {
                Split a = p[0];
                Split b = p[quarter];
                Split c = q[0];
                Split d = q[quarter];

                Butterfly(ref a, ref c, outer);
                Butterfly(ref b, ref d, outer);
                Butterfly(ref a, ref b, inner);
                Butterfly(ref c, ref d, turned);

                p[0] = a;
                p[quarter] = b;
                q[0] = c;
                q[quarter] = d;
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    public override void Radix4Adjoint(double* data, nint length, nint blocks, nint count, double* roots)
    {
        nint quarter = length / (4 * Lanes);
        for (; blocks > 0; blocks--, data += 2 * length, roots += RootDoubles)
        {
            Broadcast(roots, out Split outer);
            Broadcast(roots + 2, out Split inner);
            QuarterTurn(inner, out Split turned);

            // p runs along the block's first quarter, and q along its third.
            var p = (Split*)data;
            Split* q = p + 2 * quarter;
            var end = (Split*)(data + 2 * count);
            for (; p < end; p++, q++)
            {
                Split a = p[0];
                Split b = p[quarter];
                Split c = q[0];
                Split d = q[quarter];

                ButterflyAdjoint(ref a, ref b, inner);
                ButterflyAdjoint(ref c, ref d, turned);
                ButterflyAdjoint(ref a, ref c, outer);
                ButterflyAdjoint(ref b, ref d, outer);

                p[0] = a;
                p[quarter] = b;
                q[0] = c;
                q[quarter] = d;
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    public override void Leaves(double* data, nint length, double* roots)
    {
        var p = (Split*)data;
        var end = (Split*)(data + 2 * length);
        var root = (Split*)roots;
        for (; p < end; p += LeafLength, root++)
        {
            // Transposes, so that element j of each block is in e[j].
            Split e0 = p[0];
            Split e2 = p[1];
            Split e1 = p[2];
            Split e3 = p[3];
            Split e4 = p[4];
            Split e6 = p[5];
            Split e5 = p[6];
            Split e7 = p[7];

            Deal(ref e0.Re, ref e2.Re, ref e1.Re, ref e3.Re);
            Deal(ref e0.Im, ref e2.Im, ref e1.Im, ref e3.Im);
            Deal(ref e4.Re, ref e6.Re, ref e5.Re, ref e7.Re);
            Deal(ref e4.Im, ref e6.Im, ref e5.Im, ref e7.Im);
            Unzip(ref e0, ref e4);
            Unzip(ref e1, ref e5);
            Unzip(ref e2, ref e6);
            Unzip(ref e3, ref e7);

            // Three levels of butterflies. Each level's root is the square of the next one's.
            Split inner = *root;
            Square(inner, out Split middle);
            Square(middle, out Split outer);
            Butterfly(ref e0, ref e4, outer);
            Butterfly(ref e1, ref e5, outer);
            Butterfly(ref e2, ref e6, outer);
            Butterfly(ref e3, ref e7, outer);

            Butterfly(ref e0, ref e2, middle);
            Butterfly(ref e1, ref e3, middle);
            QuarterTurn(middle, out Split turned);
            Butterfly(ref e4, ref e6, turned);
            Butterfly(ref e5, ref e7, turned);

            FinishFour(ref e0, ref e1, ref e2, ref e3, inner, p);
            EighthTurn(inner, out turned);
            FinishFour(ref e4, ref e5, ref e6, ref e7, turned, p + 4);
        }
    }

    [MethodImpl(Simd.Hot)]
    public override void LeavesAdjoint(double* data, nint length, double* roots)
    {
        var p = (Split*)data;
        var end = (Split*)(data + 2 * length);
        var root = (Split*)roots;
        for (; p < end; p += LeafLength, root++)
        {
            // The stages of Leaves, backwards.
            Split inner = *root;
            StartFour(out Split e0, out Split e1, out Split e2, out Split e3, inner, p);
            EighthTurn(inner, out Split turned);
            StartFour(out Split e4, out Split e5, out Split e6, out Split e7, turned, p + 4);

            Square(inner, out Split middle);
            ButterflyAdjoint(ref e0, ref e2, middle);
            ButterflyAdjoint(ref e1, ref e3, middle);
            QuarterTurn(middle, out turned);
            ButterflyAdjoint(ref e4, ref e6, turned);
            ButterflyAdjoint(ref e5, ref e7, turned);

            Square(middle, out Split outer);
            ButterflyAdjoint(ref e0, ref e4, outer);
            ButterflyAdjoint(ref e1, ref e5, outer);
            ButterflyAdjoint(ref e2, ref e6, outer);
            ButterflyAdjoint(ref e3, ref e7, outer);

            Zip(ref e0, ref e4);
            Zip(ref e1, ref e5);
            Zip(ref e2, ref e6);
            Zip(ref e3, ref e7);
            CollectInto(ref e0, ref e2, ref e1, ref e3, p);
            CollectInto(ref e4, ref e6, ref e5, ref e7, p + 4);
        }
    }

    [MethodImpl(Simd.Hot)]
    public override void Multiply(double* data, double* factors, nint length, FftDirection direction)
    {
        T sign = L.Of(direction == FftDirection.Adjoint ? -1 : 1);
        var p = (Split*)data;
        var end = (Split*)(data + 2 * length);
        var factor = (Split*)factors;
        for (; p < end; p++, factor++)
        {
            LoadPaired(p, out Split a);
            LoadPaired(factor, out Split w);
            w.Im = L.Multiply(w.Im, sign);

            Split product;
            product.Re = L.SubtractProduct(L.Multiply(a.Re, w.Re), a.Im, w.Im);
            product.Im = L.AddProduct(L.Multiply(a.Re, w.Im), a.Im, w.Re);
            StorePaired(product, p);
        }
    }

    /// <summary>The last level of butterflies on half a leaf, stored as paired data.</summary>
    [MethodImpl(Simd.Inline)]
    private static void FinishFour(ref Split a, ref Split b, ref Split c, ref Split d, in Split w, Split* target)
    {
        Butterfly(ref a, ref b, w);
        QuarterTurn(w, out Split turned);
        Butterfly(ref c, ref d, turned);
        StorePaired(a, target);
        StorePaired(b, target + 1);
        StorePaired(c, target + 2);
        StorePaired(d, target + 3);
    }

    /// <summary>The adjoint of <see cref="FinishFour"/>.</summary>
    [MethodImpl(Simd.Inline)]
    private static void StartFour(out Split a, out Split b, out Split c, out Split d, in Split w, Split* source)
    {
        LoadPaired(source, out a);
        LoadPaired(source + 1, out b);
        LoadPaired(source + 2, out c);
        LoadPaired(source + 3, out d);
        ButterflyAdjoint(ref a, ref b, w);
        QuarterTurn(w, out Split turned);
        ButterflyAdjoint(ref c, ref d, turned);
    }

    [MethodImpl(Simd.Inline)]
    private static void CollectInto(ref Split a, ref Split b, ref Split c, ref Split d, Split* target)
    {
        Collect(ref a.Re, ref b.Re, ref c.Re, ref d.Re);
        Collect(ref a.Im, ref b.Im, ref c.Im, ref d.Im);
        target[0] = a;
        target[1] = b;
        target[2] = c;
        target[3] = d;
    }

    [MethodImpl(Simd.Inline)]
    private static void Unzip(ref Split a, ref Split b)
    {
        Unzip(ref a.Re, ref b.Re);
        Unzip(ref a.Im, ref b.Im);
    }

    [MethodImpl(Simd.Inline)]
    private static void Zip(ref Split a, ref Split b)
    {
        Zip(ref a.Re, ref b.Re);
        Zip(ref a.Im, ref b.Im);
    }

    [MethodImpl(Simd.Inline)]
    private static void LoadPaired(Split* source, out Split value)
    {
        value = *source;
        Unzip(ref value.Re, ref value.Im);
    }

    [MethodImpl(Simd.Inline)]
    private static void StorePaired(in Split value, Split* target)
    {
        target->Re = L.ZipLow(value.Re, value.Im);
        target->Im = L.ZipHigh(value.Re, value.Im);
    }
}
