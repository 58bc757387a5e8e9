using System.Runtime.CompilerServices;
using static L1Native.Kernels.CrossProducts;

namespace L1Native.Kernels;

/// <summary>Weighted Gram matrices of dense columns. Only a cache-sized block of rows is ever copied.</summary>
internal static class DenseGram<T> where T : unmanaged
{
    /// <summary>The new columns packed at once, sized for the second-level cache.</summary>
    private const int PanelColumns = 144;

    private const double ProductsPerThread = 1e6;

    /// <inheritdoc cref="LineStore.Gram"/>
    public static void Fill(DenseStore<T> store, bool byColumn, ReadOnlySpan<ColumnTerm> terms, int from, ReadOnlySpan<double> weights, Span<double> gram, int stride)
    {
        bool native = Backend.IsNative(DenseOperation.Gram, 0.5 * weights.Length * (terms.Length - from) * (terms.Length + from));
        for (int first = from; first < terms.Length; first += PanelColumns)
        {
            int end = Math.Min(first + PanelColumns, terms.Length), width = RoundUp(end - first, RightMultiple);
            int size = RoundUp(end, LeftMultiple) * width;
            int parts = Math.Clamp(weights.Length / 64, 1, ThreadTeam.PartsFor((double)size * weights.Length, ProductsPerThread));
            using var sums = new Scratch(parts * size);
            var job = new PanelJob(store, byColumn, terms[..end], first, weights, sums.Span, native);
            ThreadTeam.Run(ref job, parts);
            for (int part = 1; part < parts; part++) Vectors.AddScaled(1, sums.Span.Slice(part * size, size), sums.Span);
            Transpose(sums.Span, width, first, end, gram, stride);
        }
    }

    private static int RoundUp(int value, int multiple) => (value + multiple - 1) / multiple * multiple;

    [MethodImpl(Simd.Hot)]
    private static void Transpose(ReadOnlySpan<double> sums, int width, int first, int end, Span<double> gram, int stride)
    {
        for (int i = first; i < end; i++)
        {
            Span<double> row = gram.Slice(i * stride, i + 1);
            for (int j = 0; j < row.Length; j++) row[j] = sums[j * width + i - first];
        }
    }

    /// <summary>The products of the terms from <c>first</c> on with all before them. Each part sums its own rows.</summary>
    private readonly ref struct PanelJob(DenseStore<T> store, bool byColumn, ReadOnlySpan<ColumnTerm> terms, int first,
        ReadOnlySpan<double> weights, Span<double> sums, bool native) : IParallelJob
    {
        private readonly ReadOnlySpan<ColumnTerm> terms = terms;
        private readonly ReadOnlySpan<double> weights = weights;
        private readonly Span<double> sums = sums;

        [MethodImpl(Simd.Hot)]
        public void Run(int part, int parts)
        {
            int count = terms.Length - first, width = RoundUp(count, RightMultiple);
            Span<double> result = sums.Slice(part * (sums.Length / parts), sums.Length / parts);
            result.Clear();

            // Row-major data is gathered many columns at a time, since each row costs a cache miss.
            int batch = native ? PanelColumns : byColumn ? LeftMultiple : 32;
            using var scratch = new Scratch((width + batch + 1) * Pitch);
            Span<double> panel = scratch.Span[..(width * Pitch)], others = scratch.Span[(width * Pitch)..^Pitch], blockWeights = scratch.Span[^Pitch..];
            Span<int> rows = stackalloc int[BlockRows];
            (int row, int endRow) = ThreadTeam.Share(weights.Length, part, parts);
            while (row < endRow)
            {
                int used = 0;
                for (; row < endRow && used < BlockRows; row++)
                {
                    if (!byColumn && weights[row] == 0) continue;
                    blockWeights[used] = weights[row];
                    rows[used++] = row;
                }

                if (used == 0) break;
                Pack(terms[first..], rows[..used], panel, width);
                for (int k = 0; k < count; k++) Vectors.Multiply(blockWeights[..used], panel[(k * Pitch)..], panel[(k * Pitch)..]);
                for (int left = 0; left < terms.Length; left += batch)
                {
                    int taken = Math.Min(batch, terms.Length - left), padded = RoundUp(taken, LeftMultiple);
                    int skipped = Math.Max(0, left - first) / RightMultiple * RightMultiple;
                    Pack(terms.Slice(left, taken), rows[..used], others, padded);
                    Span<double> right = panel[(skipped * Pitch)..], target = result[(left * width + skipped)..];
                    if (native) AddNative(others, padded, right, width - skipped, used, target, width);
                    else Add(others, padded, right, width - skipped, RoundUp(used, 8), target, width);
                }
            }
        }

        [MethodImpl(Simd.Hot)]
        private void Pack(ReadOnlySpan<ColumnTerm> chosen, scoped ReadOnlySpan<int> rows, Span<double> packed, int padded)
        {
            int length = RoundUp(rows.Length, 8);
            for (int k = 0; k < padded; k++)
            {
                Span<double> column = packed.Slice(k * Pitch, length);
                if (k >= chosen.Length || length > rows.Length) column[(k < chosen.Length ? rows.Length : 0)..].Clear();
                if (k >= chosen.Length) continue;
                ColumnTerm term = chosen[k];
                if (!term.IsStored) column[..rows.Length].Fill(-term.Centre * term.Scale);
                else if (byColumn) DenseLine<T>.Read(store.Line(term.Source).Slice(rows[0], rows.Length), term.Centre, term.Scale, column);
            }

            if (byColumn) return;
            var cursor = new LineCursor<T>(store);
            for (int i = 0; i < rows.Length; i++)
            {
                ref T line = ref cursor.Find(rows[i]);
                for (int k = 0; k < chosen.Length; k++)
                {
                    ref readonly ColumnTerm term = ref chosen[k];
                    if (term.IsStored) packed[k * Pitch + i] = (Scalar.Load(ref line, term.Source).Raw - term.Centre) * term.Scale;
                }
            }
        }
    }
}
