using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// Solves the model on a Gram matrix: coordinate descent until that has cost as much as a Newton step would, and then
/// the step. The matrix and its factor outlive a solve, and are rebuilt only when the caller changes the row weights.
/// </summary>
internal sealed class GramSolver
{
    /// <summary>After this many Newton rounds, the outer loop gets its say.</summary>
    private const int MaxNewtonRounds = 60;

    /// <summary>
    /// After this many rounds in a row with no entry to add, what is left of the residual is rounding.
    /// </summary>
    private const int MaxIdleRounds = 2;

    /// <summary>The fixed cost of a short vector loop, in entries.</summary>
    private const double LoopOverhead = 30;

    /// <summary>An existing factor shows that sweeps were slow before, so it is credited with this many.</summary>
    private const double SweepsCreditedToFactor = 5;

    /// <summary>Rounds on a set this small are over too soon to be worth a look at the clock.</summary>
    private const int LargestUntimedSet = 256;

    /// <summary>The entry bar lies just under the violation that sets it, so that ties pass.</summary>
    private const double TieAllowance = 0.999;

    private readonly GramMatrix gram;
    private readonly SupportNewton newton;
    private readonly CurvedNewton curvedNewton;
    private readonly GroupSweep groupSweep = new();
    private readonly WorkCounter work;

    public GramSolver(WorkingColumns columns, int rows, WorkCounter work)
    {
        this.work = work;
        gram = new GramMatrix(columns, rows);
        newton = new SupportNewton(gram, work);
        curvedNewton = new CurvedNewton(gram, work);
    }

    private enum SweepScope
    {
        AllEntries,

        /// <summary>On a minimised support, only new entries can help.</summary>
        ZerosOnly,
    }

    /// <inheritdoc cref="GramMatrix.Weights"/>
    public double[] Weights => gram.Weights;

    /// <inheritdoc cref="GramMatrix.Known"/>
    public int Known => gram.Known;

    public void Reweigh(ReadOnlySpan<double> weights)
    {
        gram.Reweigh(weights);
        newton.Factor.Forget();
    }

    /// <summary>Follows the working set when only the given positions, which ascend, are kept.</summary>
    public void Retain(ReadOnlySpan<int> positions) => newton.Factor.Retain(gram.Retain(positions));

    public void Solve(Subproblem model, Accuracy goal, Deadline deadline)
    {
        bool factorIsOutdated = gram.Update(model.Penalty.Terms);
        if (factorIsOutdated)
            newton.Factor.Forget();

        double sweepCost = (Vectors.CountNonzeros(model.X) + LoopOverhead) * model.Count;
        int idleRounds = 0;
        for (int round = 0; round < MaxNewtonRounds && idleRounds < MaxIdleRounds; round++)
        {
            if (SweepWhileCheaper(model, goal, ref sweepCost))
                return;

            bool isMinimised = NewtonFor(model).Minimise(model);
            if (model.Meets(goal))
                return;
            if (model.Count > LargestUntimedSet && deadline.HasPassed())
                return;

            int moved = Sweep(model, isMinimised ? SweepScope.ZerosOnly : SweepScope.AllEntries);
            idleRounds = moved == 0 ? idleRounds + 1 : 0;
        }
    }

    /// <summary>
    /// The violation that a new entry must exceed, so that scarce vacancies go to the worst violators.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private static double EntryBar(Subproblem model, int vacancies)
    {
        if (vacancies >= model.Count)
            return 0;

        Span<double> x = model.X;
        Span<double> gradient = model.Gradient;
        PenaltyTerms penalty = model.Penalty.Terms;
        using var slacks = new Scratch(x.Length);
        int violators = 0;
        for (int k = 0; k < x.Length; k++)
        {
            double slack = -penalty.Violation(k, x[k], gradient[k]);
            slacks.Span[violators] = slack;
            violators += IsResting(penalty, k, x[k]) & slack < 0 ? 1 : 0;
        }

        // Earlier moves will satisfy some violators before their turn, so more are let in than there is room for.
        int admitted = 2 * vacancies;
        if (violators <= admitted)
            return 0;

        OrderStatistics.Partition(slacks.Span[..violators], stackalloc int[violators], admitted);
        return -TieAllowance * slacks.Span[admitted];
    }

    [MethodImpl(Simd.Inline)]
    private static bool IsResting(PenaltyTerms penalty, int k, double x) => x == 0 | penalty.IsAtKink(k, x);

    private ISupportNewton NewtonFor(Subproblem model) => model.Penalty.Piece.IsCurved ? curvedNewton : newton;

    /// <summary>
    /// Sweeps until that has cost as much as a Newton step would. Returns whether the goal is met.
    /// </summary>
    private bool SweepWhileCheaper(Subproblem model, Accuracy goal, ref double sweepCost)
    {
        double spent = 0;
        while (!model.Meets(goal))
        {
            double credit = newton.Factor.Size > 0 ? SweepsCreditedToFactor * sweepCost : 0;
            if (NewtonFor(model).Cost(model) <= spent + credit)
                return false;

            int moved = Sweep(model, SweepScope.AllEntries);
            sweepCost = (moved + LoopOverhead) * (model.Count + LoopOverhead);
            spent += sweepCost;
            Interruption.CountEntries((long)sweepCost);
        }

        return true;
    }

    /// <summary>Minimises over each coordinate or group in turn, and returns how many coordinates moved.</summary>
    private int Sweep(Subproblem model, SweepScope scope)
    {
        work.Sweeps++;
        if (model.Penalty.Groups is null)
            return SweepSingly(model, scope);

        int supportBefore = Vectors.CountNonzeros(model.X);
        var form = new GroupForm(model, gram);
        int moved = groupSweep.Run(ref form, model, margin: 0);

        // Rounding moves every group a little, even on a minimised support.
        return scope == SweepScope.ZerosOnly && Vectors.CountNonzeros(model.X) == supportBefore ? 0 : moved;
    }

    [MethodImpl(Simd.Hot)]
    private int SweepSingly(Subproblem model, SweepScope scope)
    {
        Span<double> x = model.X;
        Span<double> gradient = model.Gradient;
        PenaltyTerms penalty = model.Penalty.Terms;
        ReadOnlySpan<double> matrix = gram.Entries;
        ReadOnlySpan<double> lengths = gram.InverseDiagonal;

        int vacancies = model.Vacancies();
        double bar = EntryBar(model, vacancies);
        int moved = 0;
        for (int k = 0; k < x.Length; k++)
        {
            bool staysPut = IsResting(penalty, k, x[k])
                ? penalty.Violation(k, x[k], gradient[k]) <= bar
                : scope == SweepScope.ZerosOnly;
            if (staysPut)
                continue;

            if (penalty.IsAtKink(k, x[k]))
            {
                if (vacancies == 0)
                    continue;

                vacancies--;
            }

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
