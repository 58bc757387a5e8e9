using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// Solves the model by coordinate descent on its row slopes, for working sets too large or too sparse for a Gram matrix.
/// Column k is its stored entries times a scale, plus a constant. The constants' share of the slopes is kept as one number, so
/// sparse columns stay sparse. With a free intercept, every move takes the intercept along to its best value, which centres the columns
/// under the model's weights.
/// </summary>
internal sealed class ResidualSolver(WorkingColumns columns, int rows, WorkCounter work)
{
    /// <summary>Caps the copy of weighted entries at 200 MB.</summary>
    private const int MostWeightedEntries = 20_000_000;

    private readonly Anderson anderson = new();
    private readonly double[] slopes = new double[rows],
        image = new double[rows];
    private double[] sums = [],
        constants = [],
        curvatures = [],
        weights = [],
        weighted = [];
    private int[] starts = [];

    /// <summary>The model's slopes are <c>slopes + level * weights</c>, and add up to <c>total</c>.</summary>
    private double level,
        total,
        totalWeight;
    private int intercept;

    /// <summary>Returns whether the tolerance was met within the sweeps allowed.</summary>
    public bool Solve(
        Subproblem model,
        ReadOnlySpan<double> rowSlopes,
        double[] rowWeights,
        double tolerance,
        int maxSweeps,
        Deadline deadline
    )
    {
        rowSlopes.CopyTo(slopes);
        (weights, level, total, totalWeight) = (rowWeights, 0, Vectors.Sum(rowSlopes), Vectors.Sum(rowWeights));
        int count = model.Count;
        if (sums.Length < count)
            (sums, constants, curvatures, starts) = (
                new double[2 * count],
                new double[2 * count],
                new double[2 * count],
                new int[2 * count + 1]
            );
        LineStore store = columns.Selection.Store!;
        if (store is not SparseStore sparse || columns.Entries > MostWeightedEntries)
            return Descend(new StoredWeightedLines(store, weights), model, tolerance, maxSweeps, deadline);
        if (weighted.Length < columns.Entries)
            weighted = GC.AllocateUninitializedArray<double>((int)(1.25 * columns.Entries));
        return Descend(
            new SparseWeightedLines(sparse, weights, weighted, starts),
            model,
            tolerance,
            maxSweeps,
            deadline
        );
    }

    private bool Descend<TLines>(TLines lines, Subproblem model, double tolerance, int maxSweeps, Deadline deadline)
        where TLines : struct, IWeightedLines
    {
        Prepare(lines, model);
        using var move = new Scratch(model.Count);
        anderson.Clear();
        bool all = true;
        for (int sweep = 0; sweep < maxSweeps && !deadline.HasPassed(); sweep++)
        {
            double residual = Sweep(lines, model, all);
            if (residual <= tolerance && all)
                return true;
            all = residual <= tolerance;
            if (!anderson.Extrapolate(model.X, move.Span))
                continue;
            TryMove(model, move.Span);
            all = true;
        }

        return false;
    }

    [MethodImpl(Simd.Hot)]
    private void Prepare<TLines>(TLines lines, Subproblem model)
        where TLines : struct, IWeightedLines
    {
        int count = model.Count;
        intercept = -1;
        ColumnSelection chosen = columns.Selection;
        for (int k = 0; k < count; k++)
        {
            if (
                !chosen.Terms[k].IsStored
                && chosen.Constants[k] != 0
                && model.L1[k] == 0
                && model.Ridge[k] == 0
                && totalWeight > 0
            )
                intercept = k;
        }

        for (int k = 0; k < count; k++)
        {
            (int line, double shift, double scale) = (chosen.Sources[k], chosen.Shifts[k], chosen.Scales[k]);
            (double sum, double squares) = scale == 0 ? default : lines.Weigh(k, line, shift, scale);
            starts[k + 1] = starts[k] + (scale == 0 ? 0 : chosen.Store!.EntriesOf(line));
            double constant = intercept < 0 ? chosen.Constants[k] : -sum / totalWeight;
            (sums[k], constants[k]) = (sum, constant);
            curvatures[k] =
                Math.Max(squares + constant * (2 * sum + constant * totalWeight), 1e-14 * squares + 1e-300)
                + model.Ridge[k];
        }

        if (intercept < 0)
            return;
        (level, total) = (-total / totalWeight, 0);
        model.X[intercept] += level / chosen.Constants[intercept];
    }

    /// <summary>One pass over the support, or over all. Returns the norm of the residuals met on the way.</summary>
    [MethodImpl(Simd.Hot)]
    private double Sweep<TLines>(TLines lines, Subproblem model, bool all)
        where TLines : struct, IWeightedLines
    {
        work.Sweeps++;
        ColumnSelection chosen = columns.Selection;
        ReadOnlySpan<int> sources = chosen.Sources;
        ReadOnlySpan<double> shifts = chosen.Shifts,
            scales = chosen.Scales,
            own = chosen.Constants,
            l1 = model.L1,
            ridge = model.Ridge;
        Span<double> x = model.X;
        double squares = 0,
            carried = 0;
        int vacancies = model.Count <= ColumnSubset.GramLimit ? model.Vacancies() : int.MaxValue; // Only Newton steps can free a full support.
        for (int k = 0; k < x.Length; k++)
        {
            if (k == intercept || (x[k] == 0 && !all))
                continue;
            double gradient = level * sums[k] + constants[k] * total + ridge[k] * x[k];
            if (scales[k] != 0)
                gradient += scales[k] * lines.Dot(sources[k], shifts[k], slopes);
            double next = SimdMath.Shrink(x[k] * curvatures[k] - gradient, l1[k]) / curvatures[k],
                move = next - x[k];
            if (move == 0)
                continue;
            squares += move * curvatures[k] * (move * curvatures[k]);
            if (x[k] == 0 && l1[k] > 0 && vacancies-- <= 0)
                continue;
            x[k] = next;
            if (scales[k] != 0)
                lines.Add(k, sources[k], shifts[k], move * scales[k], slopes);
            level += move * constants[k];
            total += move * (sums[k] + constants[k] * totalWeight);
            carried += move * (constants[k] - own[k]);
        }

        if (intercept >= 0)
            x[intercept] += carried / own[intercept];
        return Math.Sqrt(squares);
    }

    /// <summary>Takes an extrapolated move, stopped at 0 where a sign would change, if that lowers the model.</summary>
    [MethodImpl(Simd.Hot)]
    private void TryMove(Subproblem model, Span<double> move)
    {
        Span<double> x = model.X,
            l1 = model.L1;
        ReadOnlySpan<double> own = columns.Selection.Constants;
        double carried = 0;
        for (int k = 0; k < x.Length; k++)
        {
            if (l1[k] > 0 && x[k] * (x[k] + move[k]) <= 0)
                move[k] = -x[k];
            if (k != intercept)
                carried += move[k] * (constants[k] - own[k]);
        }

        if (intercept >= 0)
            move[intercept] = carried / own[intercept];
        columns.Apply(move, image);
        double mass = Vectors.Dot(image, weights);
        double change =
            Vectors.Dot(image, slopes)
            + level * mass
            + Vectors.Dot(image, image, weights) / 2
            + CompositePart.RidgeChange(model.Ridge, x, move, 1)
            + Penalty.Change(l1, x, move, 1);
        if (!(change < 0))
            return;
        Vectors.AddScaled(1, move, x);
        Vectors.AddProduct(1, image, weights, slopes);
        total += mass;
    }
}
