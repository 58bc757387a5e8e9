using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// Solves the model on a Gram matrix: coordinate descent until that has cost as much as a Newton step would, and then
/// the step. The matrix and its factor outlive a solve, until the caller changes the row weights.
/// </summary>
internal sealed class GramSolver
{
    /// <summary>After this many Newton rounds, the outer loop gets its say.</summary>
    private const int MaxNewtonRounds = 60;

    /// <summary>The fixed cost of a short vector loop, in entries.</summary>
    private const double LoopOverhead = 30;

    /// <summary>An existing factor shows that sweeps were slow before, so it is credited with this many.</summary>
    private const double SweepsCreditedToFactor = 5;

    private readonly GramMatrix gram;
    private readonly SupportNewton newton;
    private readonly GroupSweep groupSweep = new();
    private readonly WorkCounter work;

    public GramSolver(WorkingColumns columns, int rows, WorkCounter work)
    {
        this.work = work;
        Weights = BufferPool.Zeros<double>(rows);
        gram = new GramMatrix(columns, Weights);
        newton = new SupportNewton(gram, work);
    }

    /// <summary>The row weights that the matrix is built with.</summary>
    public double[] Weights { get; }

    /// <inheritdoc cref="GramMatrix.Known"/>
    public int Known => gram.Known;

    /// <summary>Call it after changing the weights.</summary>
    public void Forget()
    {
        newton.Factor.Forget();
        gram.Retain([]);
    }

    /// <summary>Follows the working set when only the given positions, which ascend, are kept.</summary>
    public void Retain(ReadOnlySpan<int> positions) => newton.Factor.Retain(gram.Retain(positions));

    public void Solve(Subproblem model, Accuracy goal, Deadline deadline)
    {
        bool factorIsOutdated = gram.Update(model.Penalty.Terms);
        if (factorIsOutdated)
            newton.Factor.Forget();

        for (int round = 0; round < MaxNewtonRounds && !SweepWhileCheaper(model, goal); round++)
        {
            bool isMinimised = newton.Minimise(model, goal);
            if (model.Meets(goal) || deadline.HasPassed())
                return;

            // If no entry joins a minimised support, what is left of the residual is rounding.
            if (Sweep(model, kinksOnly: isMinimised) == 0)
                return;
        }
    }

    /// <summary>Sweeps until that has cost as much as a Newton step would. Returns whether the goal is met.</summary>
    private bool SweepWhileCheaper(Subproblem model, Accuracy goal)
    {
        double spent = newton.Factor.Size > 0 ? SweepsCreditedToFactor * newton.Factor.Size * model.Count : 0;
        while (!model.Meets(goal))
        {
            if (newton.Cost(model) <= spent)
                return false;

            double cost = (Sweep(model, kinksOnly: false) + LoopOverhead) * (model.Count + LoopOverhead);
            Interruption.CountEntries((long)cost);
            spent += cost;
        }
        return true;
    }

    /// <summary>Minimises over each coordinate or group in turn, and returns how many coordinates moved.</summary>
    private int Sweep(Subproblem model, bool kinksOnly)
    {
        work.Sweeps++;
        if (model.Penalty.Groups is null)
            return SweepSingly(model, kinksOnly);

        int support = Vectors.CountNonzeros(model.X);
        var form = new GroupForm(model, gram);
        int moved = groupSweep.Run(ref form, model, margin: 0);
        return kinksOnly && Vectors.CountNonzeros(model.X) == support ? 0 : moved;
    }

    [MethodImpl(Simd.Hot)]
    private int SweepSingly(Subproblem model, bool kinksOnly)
    {
        Span<double> x = model.X;
        Span<double> gradient = model.Gradient;
        PenaltyTerms penalty = model.Penalty.Terms;
        ReadOnlySpan<double> matrix = gram.Entries;
        ReadOnlySpan<double> lengths = gram.InverseDiagonal;
        int moved = 0;
        for (int k = 0; k < x.Length; k++)
        {
            if (kinksOnly && !penalty.IsAtKink(k, x[k]))
                continue;

            double next = penalty.ProximalPoint(k, x[k], x[k] - gradient[k] * lengths[k], lengths[k]);
            if (next == x[k])
                continue;

            Vectors.AddScaled(next - x[k], matrix.Slice(k * gram.Stride, x.Length), gradient);
            x[k] = next;
            moved++;
        }
        return moved;
    }

    private readonly ref struct GroupForm(Subproblem model, GramMatrix gram) : IGroupForm
    {
        private readonly Span<double> gradient = model.Gradient;
        private readonly ReadOnlySpan<double> matrix = gram.Entries;

        public double Gradient(int k) => gradient[k];

        /// <summary>The model's gradient is always up to date in this form.</summary>
        public void Record(int k, double gradient) { }

        public double Curvature(int k) => 1 / gram.InverseDiagonal[k];

        public void Follow(int k, double move) =>
            Vectors.AddScaled(move, matrix.Slice(k * gram.Stride, gradient.Length), gradient);
    }
}
