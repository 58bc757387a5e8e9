using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

internal static class Symmetric
{
    /// <summary>Columns copied together. Each is written to a row of its own, and few rows stay in the cache.</summary>
    private const int Band = 16;

    /// <summary>
    /// Copies the lower triangle's rows from <paramref name="from"/> on into the upper, in bands that stay in the
    /// cache.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static void Mirror(Span<double> matrix, int stride, int from, int order)
    {
        for (int band = 0; band < order; band += Band)
        {
            for (int i = Math.Max(from, band); i < order; i++)
            {
                for (int j = band; j < Math.Min(i, band + Band); j++)
                    matrix[j * stride + i] = matrix[i * stride + j];
            }
        }
    }
}
