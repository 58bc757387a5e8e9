using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>A symmetric matrix that can be read a row at a time.</summary>
internal interface ISymmetricRows
{
    ReadOnlySpan<double> Row(int k);
}

/// <summary>
/// The upper factor U of a positive definite U'U, stored by rows. Variables can be appended and removed without
/// starting again.
/// </summary>
internal sealed class CholeskyFactor
{
    /// <summary>
    /// Storage grows to one part in this many more than was asked, so that a growing factor is seldom copied.
    /// </summary>
    private const int HeadroomDivisor = 3;

    private AlignedBuffer buffer = new(0);
    private int capacity;
    private int stride;

    public int Size { get; private set; }

    /// <summary>Row i of U, whose entries before column i are undefined.</summary>
    public Span<double> Row(int i) => buffer.Span.Slice(i * stride, Size);

    public void Clear() => Size = 0;

    /// <summary>
    /// Grows to the factor of the symmetric matrix whose entry (i, j) is matrix[order[i], order[j]], plus
    /// <paramref name="diagonal"/>[i] where i = j. The first <see cref="Size"/> of <paramref name="order"/> are those
    /// already factored. Returns false, and is empty, if that matrix is not positive definite.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public bool Extend<TMatrix>(TMatrix matrix, ReadOnlySpan<int> order, ReadOnlySpan<double> diagonal)
        where TMatrix : ISymmetricRows, allows ref struct
    {
        int known = Size;
        if (known == order.Length)
            return true;

        Reserve(order.Length);
        Size = order.Length;
        CopyNewColumns(matrix, order, diagonal, known);

        double multiplyAdds = (double)Size * Size * Size / 6;
        bool native = known == 0 && Backend.IsNative(NativeOperation.Cholesky, multiplyAdds);
        bool positive = native ? FactorNative() : Factor(0, Size, known);
        if (!positive)
            Clear();
        return positive;
    }

    /// <summary>The same, for a matrix that is stored row after row.</summary>
    public bool Extend(
        ReadOnlySpan<double> matrix,
        int matrixStride,
        ReadOnlySpan<int> order,
        ReadOnlySpan<double> diagonal
    ) => Extend(new StoredRows(matrix, matrixStride), order, diagonal);

    /// <summary>
    /// Factors a matrix a variable at a time, passes over each whose pivot is too small, and lists the others. A shift
    /// of the diagonal lets a dependent variable factor, so that its pivot can be read.
    /// </summary>
    public List<int> KeepIndependent(ReadOnlySpan<double> matrix, int count, double leastPivot, double shift)
    {
        double[] shifts = [.. Enumerable.Repeat(shift, count)];
        var kept = new List<int>();
        for (int place = 0; place < count; place++)
        {
            kept.Add(place);
            bool isFactored = Extend(matrix, count, [.. kept], shifts);
            if (isFactored && Row(kept.Count - 1)[^1] >= leastPivot)
                continue;

            kept.RemoveAt(kept.Count - 1);
            if (isFactored)
                Remove(kept.Count);
        }

        // A failure empties the factor.
        Extend(matrix, count, [.. kept], shifts);
        return kept;
    }

    /// <summary>Removes a variable, and rotates the later rows back to a triangle.</summary>
    [MethodImpl(Simd.Hot)]
    public void Remove(int index)
    {
        for (int i = 0; i <= index; i++)
            Row(i)[(index + 1)..].CopyTo(Row(i)[index..]);

        for (int i = index; i < Size - 1; i++)
        {
            Span<double> upper = Row(i)[i..^1];
            Span<double> lower = Row(i + 1)[i..];
            double radius = Math.Sqrt(upper[0] * upper[0] + lower[1] * lower[1]);
            Simd.Sum(new RotationLoop(upper, lower, upper[0] / radius, lower[1] / radius), upper.Length);
        }

        Size--;
    }

    /// <summary>Overwrites b with the solution of U'U x = b.</summary>
    public void Solve(Span<double> b)
    {
        if (Size == 0)
            return;

        using Scratch padded = PaddedCopy(b);
        SubstituteForward(padded.Span);
        SubstituteBackward(padded.Span);
        padded.Span[..Size].CopyTo(b);
    }

    /// <summary>Overwrites b with the solution of U'x = b.</summary>
    public void SolveTransposed(Span<double> b)
    {
        if (Size == 0)
            return;

        using Scratch padded = PaddedCopy(b);
        SubstituteForward(padded.Span);
        padded.Span[..Size].CopyTo(b);
    }

    /// <summary>Overwrites b with the solution of U x = b.</summary>
    public void SolveUpper(Span<double> b)
    {
        using Scratch padded = PaddedCopy(b);
        SubstituteBackward(padded.Span);
        padded.Span[..Size].CopyTo(b);
    }

    private Scratch PaddedCopy(ReadOnlySpan<double> b)
    {
        ReadOnlySpan<double> used = b[..Size];
        var padded = new Scratch(Substitution.PaddedLength(Size));
        used.CopyTo(padded.Span);
        padded.Span[Size..].Clear();
        return padded;
    }

    private void SubstituteForward(Span<double> padded)
    {
        var kernel = new Substitution.Forward(buffer.Span, stride, Size, padded);
        Simd.Run(ref kernel);
    }

    private void SubstituteBackward(Span<double> padded)
    {
        var kernel = new Substitution.Backward(buffer.Span, stride, Size, padded);
        Simd.Run(ref kernel);
    }

    /// <summary>Copies the matrix's upper triangle into the columns from <paramref name="known"/> on.</summary>
    [MethodImpl(Simd.Inline)]
    private void CopyNewColumns<TMatrix>(
        TMatrix matrix,
        ReadOnlySpan<int> order,
        ReadOnlySpan<double> diagonal,
        int known
    )
        where TMatrix : ISymmetricRows, allows ref struct
    {
        Span<double> u = buffer.Span;
        for (int j = known; j < Size; j++)
        {
            ReadOnlySpan<double> source = matrix.Row(order[j]);
            for (int i = 0; i < known; i++)
                u[i * stride + j] = source[order[i]];

            Vectors.Gather(order[j..], source, Row(j)[j..]);
            Row(j)[j] += diagonal[j];
        }
    }

    /// <summary>
    /// Finishes the given rows, in the columns from <paramref name="known"/> on. Halving keeps most work in large
    /// products.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private bool Factor(int from, int to, int known)
    {
        Span<double> u = buffer.Span;
        if (to - from > Tiles.Height)
        {
            int middle = from + Tiles.RoundUp((to - from) / 2, Tiles.Height);
            if (!Factor(from, middle, known))
                return false;

            RankUpdate.Apply(
                u,
                stride,
                sources: new(from, middle),
                targets: new(middle, to),
                columns: new(Math.Max(middle, known), Size)
            );
            return Factor(middle, to, known);
        }

        if (!FactorTriangle(u, from, to, known))
            return false;

        if (to < Size)
        {
            var laterColumns = new RowElimination(u[(from * stride)..], stride, from, Math.Max(to, known), Size);
            Simd.Run(ref laterColumns);
        }

        return true;
    }

    /// <summary>Finishes the small triangle that some rows have on the diagonal, entry by entry.</summary>
    [MethodImpl(Simd.Inline)]
    private bool FactorTriangle(Span<double> u, int from, int to, int known)
    {
        for (int i = from; i < to; i++)
        {
            // A new row meets its pivot first, and sets this then.
            double inversePivot = i < known ? 1 / u[i * stride + i] : 0;
            for (int j = Math.Max(i, known); j < to; j++)
            {
                double sum = u[i * stride + j];
                for (int p = from; p < i; p++)
                    sum = double.MultiplyAddEstimate(-u[p * stride + i], u[p * stride + j], sum);

                if (j == i)
                {
                    if (!(sum > 0 && sum < double.PositiveInfinity))
                        return false;
                    inversePivot = 1 / Math.Sqrt(sum);
                }

                u[i * stride + j] = sum * inversePivot;
            }
        }

        return true;
    }

    /// <summary>The rows of U are the columns of LAPACK's lower factor. Not every library notices a NaN.</summary>
    private unsafe bool FactorNative()
    {
        if (!Backend.Library.Factor(Size, buffer.Start, stride))
            return false;

        for (int i = 0; i < Size; i++)
        {
            if (!double.IsFinite(Row(i)[i]))
                return false;
        }

        return true;
    }

    private void Reserve(int size)
    {
        if (size <= capacity)
            return;

        // Tiles run past the last row and column. An odd number of cache lines in a row spreads the rows over the
        // cache.
        capacity = size + size / HeadroomDivisor;
        int wider = Tiles.RoundUp(capacity + Tiles.Width, 2 * CacheLine.Doubles) + CacheLine.Doubles;
        var larger = new AlignedBuffer(AlignedBuffer.BorrowZeros<double>((capacity + Tiles.Height) * wider));
        for (int i = 0; i < Size; i++)
            Row(i)[i..].CopyTo(larger.Span[(i * wider + i)..]);

        buffer = larger;
        stride = wider;
    }

    private readonly ref struct StoredRows(ReadOnlySpan<double> entries, int stride) : ISymmetricRows
    {
        private readonly ReadOnlySpan<double> entries = entries;

        public ReadOnlySpan<double> Row(int k) => entries[(k * stride)..];
    }

    /// <summary>
    /// Solves with the finished triangle of eight rows, which starts at column <c>diagonal</c>, for each of their later
    /// columns.
    /// </summary>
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
                nint row = i * pitch;
                nint end = to;
                for (nint j = from; j < end; j += V.Width)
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
        private readonly ref double upper = ref Simd.Start<double>(upper, upper.Length);
        private readonly ref double lower = ref Simd.Start<double>(lower, upper.Length + 1);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V a = V.Load(ref upper, i);
            V b = V.Load(ref lower, i + 1);
            V.Store(V.Fma(V.Of(cosine), a, V.Of(sine) * b), ref upper, i);
            V.Store(V.Fma(V.Of(-sine), a, V.Of(cosine) * b), ref lower, i);
            return default;
        }
    }
}
