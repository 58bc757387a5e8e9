using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

// Transposes of a square that has a vector in each row. A step is the number of doubles from one row to the next.
internal sealed unsafe partial class FourierPasses<T, L>
{
    [MethodImpl(Simd.Inline)]
    private static void Transpose(double* source, nint sourceStep, double* target, nint targetStep)
    {
        if (sizeof(T) == Simd.Width512 * sizeof(double))
        {
            TransposeEight(source, sourceStep, target, targetStep);
        }
        else if (sizeof(T) == Simd.Width256 * sizeof(double))
        {
            DealFour(source, sourceStep, out T a, out T b, out T c, out T d);
            *(T*)target = a;
            *(T*)(target + targetStep) = b;
            *(T*)(target + 2 * targetStep) = c;
            *(T*)(target + 3 * targetStep) = d;
        }
        else if (sizeof(T) == Simd.Width128 * sizeof(double))
        {
            *(T*)target = L.Evens(*(T*)source, *(T*)(source + sourceStep));
            *(T*)(target + targetStep) = L.Odds(*(T*)source, *(T*)(source + sourceStep));
        }
        else
        {
            *target = *source;
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void TransposeEight(double* source, nint sourceStep, double* target, nint targetStep)
    {
        DealFour(source, sourceStep, out T a0, out T a1, out T a2, out T a3);
        DealFour(source + 4 * sourceStep, sourceStep, out T b0, out T b1, out T b2, out T b3);
        *(T*)target = L.Evens(a0, b0);
        *(T*)(target + targetStep) = L.Evens(a1, b1);
        *(T*)(target + 2 * targetStep) = L.Evens(a2, b2);
        *(T*)(target + 3 * targetStep) = L.Evens(a3, b3);
        *(T*)(target + 4 * targetStep) = L.Odds(a0, b0);
        *(T*)(target + 5 * targetStep) = L.Odds(a1, b1);
        *(T*)(target + 6 * targetStep) = L.Odds(a2, b2);
        *(T*)(target + 7 * targetStep) = L.Odds(a3, b3);
    }

    /// <summary>Deals the elements of four rows out to a, b, c and d in turn.</summary>
    [MethodImpl(Simd.Inline)]
    private static void DealFour(double* source, nint step, out T a, out T b, out T c, out T d)
    {
        T first = *(T*)source;
        T second = *(T*)(source + step);
        T third = *(T*)(source + 2 * step);
        T fourth = *(T*)(source + 3 * step);
        Deal(ref first, ref second, ref third, ref fourth);
        a = first;
        b = third;
        c = second;
        d = fourth;
    }
}
