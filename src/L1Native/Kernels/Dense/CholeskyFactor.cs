using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>
/// The upper factor U of a positive definite U'U, stored by rows. Variables can be appended and removed without starting again.
/// </summary>
internal sealed class CholeskyFactor
{
    private AlignedBuffer buffer = new(0);
    private int capacity,
        stride;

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
    public bool Extend(
        ReadOnlySpan<double> matrix,
        int matrixStride,
        ReadOnlySpan<int> order,
        ReadOnlySpan<double> diagonal
    )
    {
        int known = Size;
        if (known == order.Length)
            return true;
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

            for (int j = known; j < row.Length; j++)
                row[j] = matrix[order[j] * matrixStride + order[i]];
        }

        if (
            known == 0 && Backend.IsNative(DenseOperation.Cholesky, (double)Size * Size * Size / 6)
                ? FactorNative()
                : Factor(0, Size, known)
        )
            return true;
        Size = 0;
        return false;
    }

    /// <summary>Removes a variable, and rotates the later rows back to a triangle.</summary>
    [MethodImpl(Simd.Hot)]
    public void Remove(int index)
    {
        for (int i = 0; i <= index; i++)
            Row(i)[(index + 1)..].CopyTo(Row(i)[index..]);
        for (int i = index; i < Size - 1; i++)
        {
            Span<double> upper = Row(i)[i..^1],
                lower = Row(i + 1)[i..];
            double radius = Math.Sqrt(upper[0] * upper[0] + lower[1] * lower[1]);
            Simd.Sum(new RotationLoop(upper, lower, upper[0] / radius, lower[1] / radius), upper.Length);
        }

        Size--;
    }

    /// <summary>Overwrites b with the solution of U'U x = b.</summary>
    public void Solve(Span<double> b) => Substitute(b, backToo: true);

    /// <summary>Overwrites b with the solution of U'x = b.</summary>
    public void SolveTransposed(Span<double> b) => Substitute(b, backToo: false);

    private void Substitute(Span<double> b, bool backToo)
    {
        if (Size == 0)
            return;
        using var padded = new Scratch(Tiles.RoundUp(Size, 8));
        padded.Span[Size..].Clear();
        b[..Size].CopyTo(padded.Span);
        Substitution forward = new(buffer.Span, stride, Size, padded.Span, transposed: true),
            back = new(buffer.Span, stride, Size, padded.Span, transposed: false);
        Simd.Run(ref forward);
        if (backToo)
            Simd.Run(ref back);
        padded.Span[..Size].CopyTo(b);
    }

    /// <summary>Finishes the given rows, in the columns from <paramref name="known"/> on. Halving keeps most work in large products.</summary>
    [MethodImpl(Simd.Hot)]
    private bool Factor(int from, int to, int known)
    {
        Span<double> u = buffer.Span;
        if (to - from > Tiles.Height)
        {
            int middle = from + Tiles.RoundUp((to - from) / 2, Tiles.Height);
            if (!Factor(from, middle, known))
                return false;
            RankUpdate.Apply(u, stride, (from, middle), (middle, to), (Math.Max(middle, known), Size));
            return Factor(middle, to, known);
        }

        // The triangle on the diagonal, and then the rest of its rows.
        for (int i = from; i < to; i++)
        {
            double inverse = i < known ? 1 / u[i * stride + i] : 0;
            for (int j = Math.Max(i, known); j < to; j++)
            {
                double sum = u[i * stride + j];
                for (int p = from; p < i; p++)
                    sum = double.MultiplyAddEstimate(-u[p * stride + i], u[p * stride + j], sum);
                if (j == i && !(sum > 0 && sum < double.PositiveInfinity))
                    return false;
                if (j == i)
                    inverse = 1 / Math.Sqrt(sum);
                u[i * stride + j] = sum * inverse;
            }
        }

        var rest = new RowElimination(u[(from * stride)..], stride, from, Math.Max(to, known), Size);
        if (to < Size)
            Simd.Run(ref rest);
        return true;
    }

    /// <summary>The rows of U are the columns of LAPACK's lower factor. Not every library notices a NaN.</summary>
    private unsafe bool FactorNative()
    {
        bool positive = Backend.Library.Factor(Size, buffer.Start, stride);
        for (int i = 0; i < Size && positive; i++)
            positive = double.IsFinite(Row(i)[i]);
        return positive;
    }

    private void Reserve(int size)
    {
        if (size <= capacity)
            return;
        capacity = size + size / 3;
        int wider = (capacity + Tiles.Width + 15) / 16 * 16 + 8; // An odd number of cache lines spreads rows over the cache.
        var larger = new AlignedBuffer((capacity + Tiles.Height) * wider);
        for (int i = 0; i < Size; i++)
            Row(i)[i..].CopyTo(larger.Span[(i * wider + i)..]);
        (buffer, stride) = (larger, wider);
    }

    /// <summary>Solves with the finished triangle of eight rows, which starts at column <c>diagonal</c>, for each of their later columns.</summary>
    private readonly ref struct RowElimination(Span<double> rows, int stride, int diagonal, int from, int to) : IKernel
    {
        private readonly Span<double> rows = rows;

        [MethodImpl(Simd.Hot)]
        public void Run<V>()
            where V : struct, ISimd<V>
        {
            nint pitch = stride;
            ref double top = ref Simd.Start<double>(rows, Tiles.Height * stride);
            for (nint i = 0; i < Tiles.Height; i++)
            {
                ref double column = ref Unsafe.Add(ref top, diagonal + i);
                V inverse = V.Of(1 / Unsafe.Add(ref column, i * pitch));
                for (nint j = from, end = to, row = i * pitch; j < end; j += V.Width)
                {
                    V sum = V.Load(ref top, row + j);
                    for (nint above = 0; above < row; above += pitch)
                        sum -= V.Of(Unsafe.Add(ref column, above)) * V.Load(ref top, above + j);
                    V.Store(sum * inverse, ref top, row + j);
                }
            }
        }
    }

    /// <summary>A Givens rotation that also moves the lower row one place left.</summary>
    private readonly ref struct RotationLoop(Span<double> upper, Span<double> lower, double cosine, double sine) : ILoop
    {
        private readonly ref double upper = ref Simd.Start<double>(upper, upper.Length),
            lower = ref Simd.Start<double>(lower, upper.Length + 1);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V a = V.Load(ref upper, i),
                b = V.Load(ref lower, i + 1);
            V.Store(V.Fma(V.Of(cosine), a, V.Of(sine) * b), ref upper, i);
            V.Store(V.Fma(V.Of(-sine), a, V.Of(cosine) * b), ref lower, i);
            return default;
        }
    }
}
