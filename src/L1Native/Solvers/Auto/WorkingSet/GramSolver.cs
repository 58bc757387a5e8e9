using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// Solves the model on a cached Gram matrix: coordinate descent until that has cost as much as a Newton step would, and then the step.
/// The matrix and its factor outlive a solve, and are rebuilt only when the caller changes the row weights.
/// </summary>
internal sealed class GramSolver(WorkingColumns columns, int rows, WorkCounter work)
{
    private const int MaxNewtonRounds = 60;

    private readonly SupportNewton newton = new(work);
    private AlignedBuffer gram = new(0);
    private double[] diagonal = [],
        inverses = [];
    private int stride,
        known;

    /// <summary>The row weights that the matrix is built with.</summary>
    public double[] Weights { get; } = new double[rows];

    /// <summary>How many columns the matrix has entries for.</summary>
    public int Known => known;

    public void Reweigh(ReadOnlySpan<double> weights)
    {
        weights.CopyTo(Weights);
        known = 0;
        newton.Forget();
    }

    /// <summary>Follows the working set when only the given positions, which ascend, are kept.</summary>
    [MethodImpl(Simd.Hot)]
    public void Retain(ReadOnlySpan<int> positions)
    {
        while (!positions.IsEmpty && positions[^1] >= known)
            positions = positions[..^1];
        for (int k = 0; k < positions.Length; k++)
        {
            Vectors.Gather(positions, gram.Span[(positions[k] * stride)..], gram.Span[(k * stride)..]);
            diagonal[k] = diagonal[positions[k]];
        }

        known = positions.Length;
        newton.Retain(positions);
    }

    public void Solve(Subproblem model, double tolerance, Deadline deadline)
    {
        Prepare(model);
        double fullSweep = (Vectors.CountNonzeros(model.X) + 30.0) * model.Count,
            spent = 0;
        for (int rounds = 0, idle = 0; rounds < MaxNewtonRounds && idle < 2 && model.Residual() > tolerance; )
        {
            if (newton.Cost(model) > spent + (newton.HasFactor ? 5 * fullSweep : 0))
            {
                spent += fullSweep = (Sweep(model, onlyZeros: false) + 30.0) * (model.Count + 30);
                continue;
            }

            // On a minimised support only new entries can help, and with none to add, what is left is rounding.
            bool minimised = newton.Minimise(model, gram.Span, stride);
            (rounds, spent) = (rounds + 1, 0);
            if (model.Residual() <= tolerance || (model.Count > 256 && deadline.HasPassed()))
                break;
            idle = Sweep(model, onlyZeros: minimised) == 0 ? idle + 1 : 0;
        }
    }

    /// <summary>Adds the new columns' entries, and puts the current ridge on the diagonal.</summary>
    [MethodImpl(Simd.Hot)]
    private void Prepare(Subproblem model)
    {
        int count = model.Count;
        if (count > stride)
            Grow(count);
        Span<double> matrix = gram.Span,
            ridge = model.Ridge;
        columns.Gram(known, Weights, matrix, stride);
        bool ridgeChanged = false;
        for (int k = 0; k < count; k++)
        {
            ref double entry = ref matrix[k * (stride + 1)];
            if (k >= known)
                diagonal[k] = Math.Max(entry, 0);
            else
                ridgeChanged |= entry != diagonal[k] + ridge[k];
            entry = diagonal[k] + ridge[k];
            inverses[k] = 1 / Math.Max(entry, 1e-300);
        }

        known = count;
        if (ridgeChanged)
            newton.Forget();
    }

    private void Grow(int count)
    {
        int wider = Math.Min(count + count / 2, ColumnSubset.GramLimit) / 16 * 16 + 24; // An odd number of cache lines spreads rows over the cache.
        var larger = new AlignedBuffer(wider * wider);
        for (int k = 0; k < known; k++)
            gram.Span.Slice(k * stride, known).CopyTo(larger.Span[(k * wider)..]);
        (gram, stride, inverses) = (larger, wider, new double[wider]);
        Array.Resize(ref diagonal, wider);
    }

    /// <summary>The violation that a new entry must exceed, so that scarce vacancies go to the worst violators.</summary>
    [MethodImpl(Simd.Hot)]
    private static double EntryBar(Subproblem model, int vacancies)
    {
        if (vacancies >= model.Count)
            return 0;
        Span<double> x = model.X,
            gradient = model.Gradient,
            l1 = model.L1;
        using var slack = new Scratch(x.Length);
        int count = 0;
        for (int k = 0; k < x.Length; k++)
        {
            slack.Span[count] = l1[k] - Math.Abs(gradient[k]);
            count += x[k] == 0 & slack.Span[count] < 0 ? 1 : 0;
        }

        if (count <= 2 * vacancies)
            return 0;
        OrderStatistics.Partition(slack.Span[..count], stackalloc int[count], 2 * vacancies);
        return -0.999 * slack.Span[2 * vacancies];
    }

    /// <summary>Minimises over each coordinate in turn, and returns how many moved.</summary>
    [MethodImpl(Simd.Hot)]
    private int Sweep(Subproblem model, bool onlyZeros)
    {
        work.Sweeps++;
        Span<double> x = model.X,
            gradient = model.Gradient,
            l1 = model.L1,
            matrix = gram.Span;
        int moved = 0,
            vacancies = model.Vacancies();
        double bar = EntryBar(model, vacancies);
        for (int k = 0; k < x.Length; k++)
        {
            if (x[k] == 0 ? Math.Abs(gradient[k]) - l1[k] <= bar || (l1[k] > 0 && vacancies-- <= 0) : onlyZeros)
                continue;
            double next = SimdMath.Shrink(x[k] - gradient[k] * inverses[k], l1[k] * inverses[k]);
            if (next == x[k])
                continue;
            Vectors.AddScaled(next - x[k], matrix.Slice(k * stride, x.Length), gradient);
            x[k] = next;
            moved++;
        }

        return moved;
    }
}
