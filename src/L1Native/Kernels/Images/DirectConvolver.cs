using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>
/// Convolution as a sum of shifted rows, which skips a kernel's zeros. The kernel is a sum of terms, each a column
/// times a row. A Gaussian is one such term, and any other kernel has one for each of its rows.
/// </summary>
internal sealed unsafe class DirectConvolver : IConvolver
{
    /// <summary>A few roundings of the largest entry, within which a kernel counts as a single term.</summary>
    private const double Rounding = 1e-15;

    private readonly ImageShape shape;
    private readonly int reach;
    private readonly Term[] terms;

    /// <summary>The weights of all the terms' rows, end to end.</summary>
    private readonly double[] rowWeights;

    public DirectConvolver(ImageShape shape, double[][] kernel)
    {
        this.shape = shape;
        reach = kernel[0].Length / 2;
        terms = AsOneTerm(kernel) is Term only ? [only] : [.. RowByRow(kernel).Where(term => term.Row.Count > 0)];
        rowWeights = [.. terms.SelectMany(term => term.Row.Weights)];
    }

    /// <summary>The multiply-adds for each pixel.</summary>
    public int Taps => terms.Sum(term => term.Column.Count + term.Row.Count);

    public void Convolve(ReadOnlySpan<double> x, Span<double> result, FftDirection direction)
    {
        fixed (double* source = x)
        fixed (double* target = result)
        {
            int sign = direction == FftDirection.Forward ? -1 : 1;
            var job = new Job(this, new Plane(source, shape), new Plane(target, shape), sign);
            ThreadTeam.Run(ref job, shape.Parts);
        }
    }

    private static Term? AsOneTerm(double[][] kernel)
    {
        double[] row = kernel.MaxBy(line => Vectors.MaxAbs(line))!;
        double largest = Vectors.MaxAbs(row);
        int pivot = Array.FindIndex(row, entry => Math.Abs(entry) == largest);
        double[] column = Array.ConvertAll(kernel, line => line[pivot] / row[pivot]);

        double[] errors = new double[row.Length];
        for (int i = 0; i < kernel.Length; i++)
        {
            Vectors.Combine(column[i], row, -1, kernel[i], errors);
            if (!double.IsFinite(column[i]) || Vectors.MaxAbs(errors) > Rounding * largest)
                return null;
        }

        return new Term(Stencil.Of(column), Stencil.Of(row));
    }

    private static IEnumerable<Term> RowByRow(double[][] kernel) =>
        kernel.Select((row, i) => new Term(new Stencil([i - kernel.Length / 2], [1]), Stencil.Of(row)));

    private sealed record Term(Stencil Column, Stencil Row);

    /// <summary>The entries of a line that are not 0, and their distances from its middle.</summary>
    private sealed record Stencil(int[] Shifts, double[] Weights)
    {
        public int Count => Shifts.Length;

        public static Stencil Of(double[] line)
        {
            int[] places = [.. Enumerable.Range(0, line.Length).Where(j => line[j] != 0)];
            return new(Array.ConvertAll(places, j => j - line.Length / 2), Array.ConvertAll(places, j => line[j]));
        }
    }

    private readonly struct Job(DirectConvolver owner, Plane source, Plane target, int sign) : IParallelJob
    {
        [MethodImpl(Simd.Hot)]
        public void Run(int part, int parts)
        {
            int room = Math.Min(Segments.Longest, source.Width) + 2 * owner.reach;
            using var stretches = new Scratch(room * owner.terms.Length);
            double** shifted = stackalloc double*[owner.rowWeights.Length];
            PointAtShifts(stretches.Start + owner.reach, room, shifted);

            var segments = new Segments(source.Height, source.Width);
            (int first, int end) = segments.Share(part, parts);
            for (int index = first; index < end; index++)
            {
                Segment segment = segments[index];
                for (int k = 0; k < owner.terms.Length; k++)
                    SumAcross(owner.terms[k].Column, segment.Widened(owner.reach), stretches.Start + k * room);
                WeightedSum.Write(shifted, owner.rowWeights, target.Row(segment.Row) + segment.From, segment.Length);
            }
        }

        private void PointAtShifts(double* stretch, int room, double** shifted)
        {
            foreach (Term term in owner.terms)
            {
                foreach (int shift in term.Row.Shifts)
                    *shifted++ = stretch + sign * shift;
                stretch += room;
            }
        }

        [MethodImpl(Simd.Hot)]
        private void SumAcross(Stencil column, Segment stretch, double* sums)
        {
            double** rows = stackalloc double*[column.Count];
            for (int t = 0; t < column.Count; t++)
                rows[t] = source.WrappedRow(stretch.Row + sign * column.Shifts[t]);
            WeightedSum.WriteWrapped(rows, column.Weights, source.Width, stretch, sums);
        }
    }
}
