using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

// The passes that carry strips of a grid from the signal to the bins, and back. A whole vector of packed points
// lies in one run of four vectors of x: in its even samples at the front of the grid, and its odd ones at the back.
internal sealed unsafe partial class FourierPasses<T, L>
{
    [MethodImpl(Simd.Hot)]
    public override void ReadStrip(double* x, double* strip, DctGrid grid, nint column)
    {
        nint lanes = Math.Min(Lanes, grid.Columns - column);
        bool whole = grid.IsPacked && lanes == Lanes;
        nint lastRun = grid.Samples - 4 * Lanes;
        var p = (Split*)strip;
        for (nint point = column; point < grid.Points; point += grid.Columns, p++)
        {
            nint front = 4 * point;
            nint back = 4 * (grid.Points - Lanes - point);
            if (whole && front <= lastRun)
                Read((T*)(x + front), out *p, out _);
            else if (whole && back <= lastRun)
                Read((T*)(x + back), out _, out *p);
            else
                ReadPoints(x, p, grid, point, lanes);
        }
    }

    [MethodImpl(Simd.Hot)]
    public override void WriteStrip(double* x, double* strip, DctGrid grid, nint column)
    {
        nint lanes = Math.Min(Lanes, grid.Columns - column);
        bool whole = grid.IsPacked && lanes == Lanes;
        nint lastRun = grid.Samples - 4 * Lanes;
        var p = (Split*)strip;
        for (nint point = column; point < grid.Points; point += grid.Columns, p++)
        {
            nint front = 4 * point;
            nint back = 4 * (grid.Points - Lanes - point);
            if (whole && front <= lastRun)
                WriteAlternate(x + front, step: 2, p);
            else if (whole && back <= lastRun)
                WriteAlternate(x + back + 4 * Lanes - 1, step: -2, p);
            else
                WritePoints(x, p, grid, point, lanes);
        }
    }

    [MethodImpl(Simd.Hot)]
    public override void Twiddle(double* data, double* factors, nint length, FftDirection direction)
    {
        T sign = L.Of(direction == FftDirection.Adjoint ? -1 : 1);
        var end = (Split*)(data + 2 * length);
        var factor = (Split*)factors;
        for (var p = (Split*)data; p < end; p++, factor++)
        {
            Split a = *p;
            T sine = L.Multiply(factor->Im, sign);
            p->Re = L.SubtractProduct(L.Multiply(a.Re, factor->Re), a.Im, sine);
            p->Im = L.AddProduct(L.Multiply(a.Re, sine), a.Im, factor->Re);
        }
    }

    [MethodImpl(Simd.Hot)]
    public override void TransposeStrip(double* strip, double* bins, DctGrid grid, nint column, FftDirection direction)
    {
        var tile = (Split*)strip;
        Split* end = tile + grid.PaddedRows;
        for (Split* across = (Split*)bins + column; tile < end; tile += Lanes, across += grid.PaddedColumns)
        {
            Split* source = direction == FftDirection.Forward ? tile : across;
            Split* target = direction == FftDirection.Forward ? across : tile;
            Transpose((double*)&source->Re, 2 * Lanes, (double*)&target->Re, 2 * Lanes);
            Transpose((double*)&source->Im, 2 * Lanes, (double*)&target->Im, 2 * Lanes);
        }
    }

    [MethodImpl(Simd.Hot)]
    public override void Pair(double* data, nint length, FftDirection direction)
    {
        var end = (Split*)(data + 2 * length);
        for (var p = (Split*)data; p < end; p++)
        {
            Split value = *p;
            if (direction == FftDirection.Forward)
                Zip(ref value.Re, ref value.Im);
            else
                Unzip(ref value.Re, ref value.Im);
            *p = value;
        }
    }

    /// <summary>Writes every second sample alone, since another thread may be writing those between.</summary>
    [MethodImpl(Simd.Inline)]
    private static void WriteAlternate(double* x, nint step, Split* source)
    {
        var parts = (double*)source;
        for (int lane = 0; lane < sizeof(T) / sizeof(double); lane++)
        {
            x[2 * lane * step] = parts[lane];
            x[(2 * lane + 1) * step] = parts[Lanes + lane];
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void ReadPoints(double* x, Split* target, DctGrid grid, nint first, nint count)
    {
        *target = default;
        var parts = (double*)target;
        for (nint lane = 0; lane < count; lane++)
        {
            nint point = first + lane;
            parts[lane] = x[grid.Sample(grid.IsPacked ? 2 * point : point)];
            if (grid.IsPacked)
                parts[Lanes + lane] = x[grid.Sample(2 * point + 1)];
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void WritePoints(double* x, Split* source, DctGrid grid, nint first, nint count)
    {
        var parts = (double*)source;
        for (nint lane = 0; lane < count; lane++)
        {
            nint point = first + lane;
            x[grid.Sample(grid.IsPacked ? 2 * point : point)] = parts[lane];
            if (grid.IsPacked)
                x[grid.Sample(2 * point + 1)] = parts[Lanes + lane];
        }
    }
}
