using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>What one sweep met on its way.</summary>
/// <param name="Residual">The norm of the coordinates' residuals, each as it was when visited.</param>
/// <param name="LargestResidual">The largest of them.</param>
internal readonly record struct SweepResult(double Residual, double LargestResidual);

/// <summary>
/// One pass of coordinate descent, or of group descent where the penalty has groups. With a free intercept, every move
/// takes the intercept along to its best value, which centres the columns under the model's weights, and the levels of
/// a coded category move together.
/// </summary>
internal sealed class CoordinateSweep(WorkingColumns working, CompactColumns columns, Descent point, int rows)
{
    /// <summary>
    /// Centring can cancel a column's curvature down to its rounding, or to nothing. These are its floor.
    /// </summary>
    private const double LeastCurvatureShare = 1e-7;
    private const double LeastCurvature = 1e-300;

    private const int NoIntercept = -1;

    private readonly Categories categories = new(working, rows);
    private readonly CategoryModel category = new();
    private readonly GroupSweep groupSweep = new();

    /// <summary>The intercept's position in the working set.</summary>
    private int intercept;

    // What the present sweep has met so far.
    private double squaredResidual;
    private double largestResidual;
    private double interceptShift;

    /// <summary>Called when the working set or its weights may have changed.</summary>
    public void Prepare()
    {
        intercept = FindIntercept();

        // A category's search for the shift needs a convex penalty on each level.
        if (intercept != NoIntercept && point.Model.Penalty.HasProximalMap)
            categories.Find();
        else
            categories.Clear();
    }

    /// <summary>
    /// Minimises over each coordinate in turn, and leaves in the model the gradients that it met. It passes over a
    /// coordinate at 0 whose gradient, when last seen, was more than a margin short of moving it.
    /// </summary>
    public SweepResult Run(double margin)
    {
        squaredResidual = 0;
        largestResidual = 0;
        interceptShift = 0;
        var image = new RunningImage(columns, point);

        if (intercept != NoIntercept)
            FitIntercept(ref image);
        for (int c = 0; c < categories.Count; c++)
            MoveCategory(categories.LevelsOf(c), margin, ref image);
        if (point.Model.Penalty.Groups is null)
            MoveSingly(margin, ref image);
        else
            MoveGroups(margin, ref image);

        image.Finish();
        if (intercept != NoIntercept)
            point.Model.X[intercept] += interceptShift / columns.At(intercept).Constant;
        return new(Math.Sqrt(squaredResidual), largestResidual);
    }

    [MethodImpl(Simd.Hot)]
    private int FindIntercept()
    {
        ReadOnlySpan<ColumnTerm> terms = working.Selection.Terms;
        PenaltyTerms penalty = point.Model.Penalty.Terms;
        for (int k = 0; k < terms.Length && columns.TotalWeight > 0; k++)
        {
            if (!terms[k].IsStored && penalty.IsUnpenalised(k))
                return k;
        }

        return NoIntercept;
    }

    private void FitIntercept(ref RunningImage image)
    {
        ref readonly CompactColumn ones = ref columns.At(intercept);
        double gradient = point.AnchorGradient[intercept] + image.Dot(ones);
        double move = -gradient / (ones.Constant * ones.Constant * columns.TotalWeight);
        point.Model.X[intercept] += move;
        point.Model.Gradient[intercept] = 0;
        image.Add(ones.Line, ones.Constant, move);
    }

    [MethodImpl(Simd.Hot)]
    private void MoveSingly(double margin, ref RunningImage image)
    {
        Subproblem model = point.Model;
        Span<double> x = model.X;
        Span<double> gradients = model.Gradient;
        ReadOnlySpan<double> anchor = point.Anchor;
        ReadOnlySpan<double> anchorGradients = point.AnchorGradient;
        PenaltyTerms penalty = model.Penalty.Terms;

        int stride = VisitOrder.StrideFor(x.Length, working.IsSparse);
        for (int visits = 0, k = 0; visits < x.Length; visits++, k = VisitOrder.Next(k, stride, x.Length))
        {
            bool isAtKink = penalty.IsAtKink(k, x[k]);
            if (
                k == intercept
                || categories.Holds(k)
                || (isAtKink && penalty.Violation(k, x[k], gradients[k]) < -margin)
            )
                continue;

            ref readonly CompactColumn column = ref columns.At(k);
            double constant = ConstantOf(column);
            double curvature = CurvatureOf(column.Line, constant) + penalty.SmoothCurvature(k);
            gradients[k] = anchorGradients[k] + penalty.SmoothSlope(k, x[k] - anchor[k]) + image.Dot(column);

            double next = penalty.Minimiser(k, x[k], x[k] * curvature - gradients[k], curvature);
            double move = next - x[k];
            NoteResidual(move * curvature);
            if (move == 0)
                continue;

            x[k] = next;
            Move(column, constant, move, ref image);
        }
    }

    private void MoveGroups(double margin, ref RunningImage image)
    {
        var form = new GroupForm(this, columns, point, image);
        groupSweep.Run(ref form, point.Model, margin);
        image = form.Image;
        squaredResidual = groupSweep.SquaredResidual;
        largestResidual = Math.Sqrt(groupSweep.LargestSquare);
    }

    [MethodImpl(Simd.Hot)]
    private void MoveCategory(ReadOnlySpan<int> levels, double margin, ref RunningImage image)
    {
        ReadLevels(levels, margin, ref image);

        Span<double> x = point.Model.X;
        PenaltyTerms penalty = point.Model.Penalty.Terms;
        double shift = category.FindShift(columns.TotalWeight, penalty);
        for (int level = 0; level < category.Count; level++)
        {
            int k = category.PositionOf(level);
            double next = category.BestValue(level, shift, penalty);
            if (next == x[k])
                continue;

            ref readonly CompactColumn column = ref columns.At(k);
            Move(column, ConstantOf(column), next - x[k], ref image);
            x[k] = next;
        }
    }

    [MethodImpl(Simd.Hot)]
    private void ReadLevels(ReadOnlySpan<int> levels, double margin, ref RunningImage image)
    {
        Span<double> x = point.Model.X;
        Span<double> gradients = point.Model.Gradient;
        PenaltyTerms penalty = point.Model.Penalty.Terms;
        category.Clear();
        foreach (int k in levels)
        {
            if (penalty.IsAtKink(k, x[k]) && penalty.Violation(k, x[k], gradients[k]) < -margin)
                continue;

            ref readonly CompactColumn column = ref columns.At(k);
            double curvature = CurvatureOf(column.Line, constant: 0) + penalty.SmoothCurvature(k);
            gradients[k] = point.AnchorGradient[k] + penalty.SmoothSlope(k, x[k] - point.Anchor[k]) + image.Dot(column);
            NoteResidual(penalty.Subgradient(k, x[k], gradients[k]));
            category.Add(k, x[k], gradients[k], curvature, column.Line.Sum);
        }
    }

    /// <summary>
    /// The constant that moves with a column's line: its own, or the one that keeps the intercept best.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    private double ConstantOf(in CompactColumn column) =>
        intercept == NoIntercept ? column.Constant : -column.Line.Sum / columns.TotalWeight;

    [MethodImpl(Simd.Inline)]
    private double CurvatureOf(in CompactLine line, double constant)
    {
        double curvature = line.Squares + constant * (2 * line.Sum + constant * columns.TotalWeight);
        return double.MaxNative(curvature, LeastCurvatureShare * line.Squares + LeastCurvature);
    }

    [MethodImpl(Simd.Inline)]
    private void NoteResidual(double residual)
    {
        squaredResidual += residual * residual;
        largestResidual = double.MaxNative(largestResidual, Math.Abs(residual));
    }

    [MethodImpl(Simd.Inline)]
    private void Move(in CompactColumn column, double constant, double move, ref RunningImage image)
    {
        image.Add(column.Line, constant, move);
        interceptShift += move * (constant - column.Constant);
    }

    /// <summary>
    /// The intercept follows every other move, so it shows no gradient here, and its own group stays put.
    /// </summary>
    private ref struct GroupForm(CoordinateSweep sweep, CompactColumns columns, Descent point, RunningImage image)
        : IGroupForm
    {
        public RunningImage Image = image;

        private readonly PenaltyTerms penalty = point.Model.Penalty.Terms;
        private readonly ReadOnlySpan<double> x = point.Model.X;

        public double Gradient(int k) =>
            k == sweep.intercept
                ? 0
                : point.AnchorGradient[k] + penalty.SmoothSlope(k, x[k] - point.Anchor[k]) + Image.Dot(columns.At(k));

        public readonly void Record(int k, double gradient) => point.Model.Gradient[k] = gradient;

        public readonly double Curvature(int k) =>
            k == sweep.intercept
                ? 1
                : sweep.CurvatureOf(columns.At(k).Line, sweep.ConstantOf(columns.At(k))) + penalty.SmoothCurvature(k);

        public void Follow(int k, double move) =>
            sweep.Move(columns.At(k), sweep.ConstantOf(columns.At(k)), move, ref Image);
    }
}
