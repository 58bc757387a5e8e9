using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace L1Native.Kernels;

/// <summary>Sparse matrix-vector products. A line that stores every element runs on the dense kernels.</summary>
internal static class SparseProducts
{
    private const double EntriesPerThread = 30_000;

    public static void Dot(SparseStore store, ReadOnlySpan<int> lines, Shifts shifts, ReadOnlySpan<double> vector, Span<double> result)
    {
        var job = new DotJob(store, lines, shifts, vector[..store.Length], result);
        ThreadTeam.Run(ref job, ThreadTeam.PartsFor(Work(store, result.Length), EntriesPerThread));
    }

    public static void Sum(SparseStore store, ReadOnlySpan<int> lines, Shifts shifts, ReadOnlySpan<double> coefficients, Span<double> result)
    {
        // Each further part needs a whole vector of its own, cleared and added.
        int length = store.Length, parts = ThreadTeam.PartsFor(Work(store, coefficients.Length), EntriesPerThread + 2.0 * length);
        parts = Math.Clamp(int.MaxValue / 2 / Math.Max(1, length), 1, parts);
        using var partialSums = new Scratch((parts - 1) * length);
        var job = new SumJob(store, lines, shifts, coefficients, result[..length], partialSums.Span);
        ThreadTeam.Run(ref job, parts);
        for (int part = 1; part < parts; part++) Vectors.AddScaled(1, partialSums.Span.Slice((part - 1) * length, length), result);
    }

    [MethodImpl(Simd.Inline)]
    public static double DotLine(SparseLine line, double shift, ref double vector)
    {
        ref int index = ref MemoryMarshal.GetReference(line.Indices);
        ref double value = ref MemoryMarshal.GetReference(line.Values);
        nint count = line.Indices.Length, k = 0;
        double s0 = 0, s1 = 0, s2 = 0, s3 = 0;
        for (; k + 4 <= count; k += 4)
        {
            s0 = double.MultiplyAddEstimate(Unsafe.Add(ref value, k) - shift, Unsafe.Add(ref vector, Unsafe.Add(ref index, k)), s0);
            s1 = double.MultiplyAddEstimate(Unsafe.Add(ref value, k + 1) - shift, Unsafe.Add(ref vector, Unsafe.Add(ref index, k + 1)), s1);
            s2 = double.MultiplyAddEstimate(Unsafe.Add(ref value, k + 2) - shift, Unsafe.Add(ref vector, Unsafe.Add(ref index, k + 2)), s2);
            s3 = double.MultiplyAddEstimate(Unsafe.Add(ref value, k + 3) - shift, Unsafe.Add(ref vector, Unsafe.Add(ref index, k + 3)), s3);
        }

        for (; k < count; k++) s0 = double.MultiplyAddEstimate(Unsafe.Add(ref value, k) - shift, Unsafe.Add(ref vector, Unsafe.Add(ref index, k)), s0);
        return s0 + s1 + (s2 + s3);
    }

    private static double Work(SparseStore store, int lines) => (double)store.Entries * lines / Math.Max(1, store.Count);

    private readonly ref struct DotJob(SparseStore store, ReadOnlySpan<int> lines, Shifts shifts, ReadOnlySpan<double> vector, Span<double> result) : IParallelJob
    {
        private readonly ReadOnlySpan<int> lines = lines;
        private readonly Shifts shifts = shifts;
        private readonly ReadOnlySpan<double> vector = vector;
        private readonly Span<double> result = result;

        [MethodImpl(Simd.Hot)]
        public void Run(int part, int parts)
        {
            (int from, int to) = ThreadTeam.Share(result.Length, part, parts);
            for (int k = from; k < to; k++)
            {
                SparseLine line = store.Line(lines.IsEmpty ? k : lines[k]);
                double shift = shifts.PerLine.IsEmpty ? 0 : shifts.PerLine[k], sum = 0;
                if (!shifts.PerElement.IsEmpty)
                {
                    for (int e = 0; e < line.Indices.Length; e++) sum += (line.Values[e] - shifts.PerElement[line.Indices[e]]) * vector[line.Indices[e]];
                }
                else
                {
                    sum = line.Indices.Length == vector.Length
                        ? DenseLine<double>.Dot(line.Values, shift, vector)
                        : DotLine(line, shift, ref MemoryMarshal.GetReference(vector));
                }

                result[k] = sum;
            }
        }
    }

    private readonly ref struct SumJob(SparseStore store, ReadOnlySpan<int> lines, Shifts shifts, ReadOnlySpan<double> coefficients,
        Span<double> result, Span<double> partialSums) : IParallelJob
    {
        private readonly ReadOnlySpan<int> lines = lines;
        private readonly Shifts shifts = shifts;
        private readonly ReadOnlySpan<double> coefficients = coefficients;
        private readonly Span<double> result = result, partialSums = partialSums;

        [MethodImpl(Simd.Hot)]
        public void Run(int part, int parts)
        {
            Span<double> sum = part == 0 ? result : partialSums.Slice((part - 1) * result.Length, result.Length);
            sum.Clear();
            ref double y = ref MemoryMarshal.GetReference(sum);
            (int from, int to) = ThreadTeam.Share(coefficients.Length, part, parts);
            for (int k = from; k < to; k++)
            {
                double coefficient = coefficients[k];
                if (coefficient == 0) continue;
                SparseLine line = store.Line(lines.IsEmpty ? k : lines[k]);
                ReadOnlySpan<int> indices = line.Indices;
                ReadOnlySpan<double> values = line.Values[..indices.Length];
                double shift = shifts.PerLine.IsEmpty ? 0 : shifts.PerLine[k];
                if (!shifts.PerElement.IsEmpty)
                {
                    for (int e = 0; e < indices.Length; e++) sum[indices[e]] += coefficient * (values[e] - shifts.PerElement[indices[e]]);
                }
                else if (indices.Length == sum.Length && shift == 0)
                {
                    Vectors.AddScaled(coefficient, values, sum);
                }
                else
                {
                    for (int e = 0; e < indices.Length; e++) Unsafe.Add(ref y, indices[e]) += coefficient * (values[e] - shift);
                }
            }
        }
    }
}
