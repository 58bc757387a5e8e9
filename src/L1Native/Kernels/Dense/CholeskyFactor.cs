using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>
/// The upper factor U of a positive definite U'U, stored by rows. Variables can be appended and removed without starting again.
/// </summary>
internal sealed class CholeskyFactor
{
    private AlignedBuffer buffer = new(0);
    private int capacity, stride;

    public int Size { get; private set; }

    /// <summary>Row i of U, whose entries before column i are undefined.</summary>
    public Span<double> Row(int i) => buffer.Span.Slice(i * stride, Size);

    public void Clear() => Size = 0;

    /// <summary>
    /// Grows to the factor of the symmetric matrix whose entry (i, j) is matrix[order[i], order[j]], plus <paramref name="diagonal"/>[i]
    /// where i = j. The first <see cref="Size"/> of <paramref name="order"/> are those already factored.
    /// Returns false, and is empty, if that matrix is not positive definite.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public bool Extend(ReadOnlySpan<double> matrix, int matrixStride, ReadOnlySpan<int> order, ReadOnlySpan<double> diagonal)
    {
        int known = Size;
        if (known == order.Length) return true;
        Reserve(order.Length);
        Size = order.Length;
        for (int i = 0; i < Size; i++)
        {
            Span<double> row = Row(i);
            if (i >= known)
            {
                Vectors.Gather(order[i..], matrix[(order[i] * matrixStride)..], row[i..]);
                row[i] += diagonal[i];
                continue;
            }

            for (int j = known; j < row.Length; j++) row[j] = matrix[order[j] * matrixStride + order[i]];
        }

        if (known == 0 && Backend.IsNative(DenseOperation.Cholesky, (double)Size * Size * Size / 6) ? FactorNative() : Factor(0, Size, known)) return true;
        Size = 0;
        return false;
    }

    /// <summary>Removes a variable, and rotates the later rows back to a triangle.</summary>
    [MethodImpl(Simd.Hot)]
    public void Remove(int index)
    {
        for (int i = 0; i <= index; i++) Row(i)[(index + 1)..].CopyTo(Row(i)[index..]);
        for (int i = index; i < Size - 1; i++)
        {
            Span<double> upper = Row(i)[i..^1], lower = Row(i + 1)[i..];
            double radius = Math.Sqrt(upper[0] * upper[0] + lower[1] * lower[1]);
            Simd.Sum(new RotationLoop(upper, lower, upper[0] / radius, lower[1] / radius), upper.Length);
        }

        Size--;
    }

    /// <summary>Overwrites b with the solution of U'U x = b.</summary>
    [MethodImpl(Simd.Hot)]
    public void Solve(Span<double> b)
    {
        SolveTransposed(b);
        for (int i = Size - 1; i >= 0; i--)
        {
            Span<double> row = Row(i);
            b[i] = (b[i] - Vectors.Dot(row[(i + 1)..], b[(i + 1)..])) / row[i];
        }
    }

    /// <summary>Overwrites b with the solution of U'x = b.</summary>
    [MethodImpl(Simd.Hot)]
    public void SolveTransposed(Span<double> b)
    {
        for (int i = 0; i < Size; i++)
        {
            Span<double> row = Row(i);
            b[i] /= row[i];
            if (b[i] != 0) Vectors.AddScaled(-b[i], row[(i + 1)..], b[(i + 1)..]);
        }
    }

    /// <summary>Finishes the given rows, in the columns from <paramref name="known"/> on. Halving keeps most work in large products.</summary>
    [MethodImpl(Simd.Hot)]
    private bool Factor(int from, int to, int known)
    {
        if (to - from > 4)
        {
            int middle = from + ((to - from) / 2 + 3) / 4 * 4;
            if (!Factor(from, middle, known)) return false;
            RankUpdate.Apply(buffer.Span, stride, (from, middle), (middle, to), (Math.Max(middle / 8 * 8, known), Size));
            return Factor(middle, to, known);
        }

        for (int i = from; i < to; i++)
        {
            Span<double> row = Row(i);
            int first = Math.Max(i, known);
            for (int p = from; p < i; p++) Vectors.AddScaled(-Row(p)[i], Row(p)[first..], row[first..]);
            if (i >= known && !(row[i] > 0 && row[i] < double.PositiveInfinity)) return false;
            Vectors.Scale(1 / (i >= known ? Math.Sqrt(row[i]) : row[i]), row[first..], row[first..]);
        }

        return true;
    }

    /// <summary>The rows of U are the columns of LAPACK's lower factor. Not every library notices a NaN.</summary>
    private unsafe bool FactorNative()
    {
        bool positive = Backend.Library.Factor(Size, buffer.Start, stride);
        for (int i = 0; i < Size && positive; i++) positive = double.IsFinite(Row(i)[i]);
        return positive;
    }

    private void Reserve(int size)
    {
        if (size <= capacity) return;
        capacity = size + size / 3;
        int wider = (capacity + RankUpdate.SpareColumns + 15) / 16 * 16 + 8; // An odd number of cache lines spreads rows over the cache.
        var larger = new AlignedBuffer((capacity + RankUpdate.SpareRows) * wider);
        for (int i = 0; i < Size; i++) Row(i)[i..].CopyTo(larger.Span[(i * wider + i)..]);
        (buffer, stride) = (larger, wider);
    }

    /// <summary>A Givens rotation that also moves the lower row one place left.</summary>
    private readonly ref struct RotationLoop(Span<double> upper, Span<double> lower, double cosine, double sine) : ILoop
    {
        private readonly ref double upper = ref Simd.Start<double>(upper, upper.Length), lower = ref Simd.Start<double>(lower, upper.Length + 1);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i) where V : struct, ISimd<V>
        {
            V a = V.Load(ref upper, i), b = V.Load(ref lower, i + 1);
            V.Store(V.Fma(V.Of(cosine), a, V.Of(sine) * b), ref upper, i);
            V.Store(V.Fma(V.Of(-sine), a, V.Of(cosine) * b), ref lower, i);
            return default;
        }
    }
}
