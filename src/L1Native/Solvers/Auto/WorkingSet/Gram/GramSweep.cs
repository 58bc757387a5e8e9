using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// Coordinate descent on a Gram matrix. Every gradient is known there, so a pass moves only the coordinates whose
/// residuals are near the largest, as in the Gauss-Southwell rule. Nearly dependent columns then crawl on their own, at
/// a small share of a whole sweep's cost.
/// </summary>
internal sealed class GramSweep(GramMatrix gram, WorkCounter work)
{
    /// <summary>A coordinate moves if its own step would gain this share of the best one's gain.</summary>
    private const double GainShare = 0.08;

    /// <summary>A sweep makes passes until it has read this share of the matrix, or has made so many.</summary>
    private const double MatrixShare = 0.5;
    private const int MaxPasses = 8;

    /// <summary>A coordinate is restless if it has moved within so many passes.</summary>
    private const int RestlessPasses = 24;

    /// <summary>What a pass spends on each coordinate to choose, and on each move, in multiply-adds.</summary>
    private const double CostPerChoice = 8;
    private const double CostPerMove = 60;

    private readonly GroupSweep groupSweep = new();

    /// <summary>For each coordinate, the last pass in which it counts as restless.</summary>
    private int[] restlessUntil = [];
    private bool[] isResting = [];
    private int pass;

    /// <summary>The sweeps since the solve began.</summary>
    public int Count { get; private set; }

    /// <summary>The multiply-adds spent so far.</summary>
    public double Cost { get; private set; }

    public void Begin(int count)
    {
        if (restlessUntil.Length < count)
        {
            restlessUntil = new int[2 * count];
            isResting = new bool[2 * count];
        }
        restlessUntil.AsSpan().Fill(-1);
        pass = 0;
        Count = 0;
    }

    /// <summary>Lowers the model, and returns whether any coordinate moved.</summary>
    public bool Run(Subproblem model)
    {
        CountSweep();
        if (model.Penalty.Groups is not null)
            return MoveGroups(model);

        using var memory = Scratch.ForIndices(model.Count);
        double limit = Cost + MatrixShare * gram.SweepCost;
        int passes = 0;
        while (passes < MaxPasses && Cost <= limit && MoveSingly(model, Choose(model, memory.Indices)))
            passes++;
        return passes > 0;
    }

    /// <summary>Moves the coordinates that stand on a kink, and returns whether any left it.</summary>
    [MethodImpl(Simd.Hot)]
    public bool RunOnKinks(Subproblem model)
    {
        CountSweep();
        if (model.Penalty.Groups is not null)
        {
            int support = Vectors.CountNonzeros(model.X);
            return MoveGroups(model) && Vectors.CountNonzeros(model.X) != support;
        }

        using var memory = Scratch.ForIndices(model.Count);
        PenaltyTerms penalty = model.Penalty.Terms;
        ReadOnlySpan<double> x = model.X;
        int count = 0;
        for (int k = 0; k < x.Length; k++)
        {
            memory.Indices[count] = k;
            count += penalty.IsAtKink(k, x[k]) ? 1 : 0;
        }
        return MoveSingly(model, memory.Indices[..count]);
    }

    /// <summary>Marks the coordinates that have not moved of late.</summary>
    [MethodImpl(Simd.Hot)]
    public ReadOnlySpan<bool> MarkResting(int count)
    {
        for (int k = 0; k < count; k++)
            isResting[k] = restlessUntil[k] < pass;
        return isResting.AsSpan(0, count);
    }

    private void CountSweep()
    {
        Count++;
        work.Sweeps++;
    }

    private Span<int> Choose(Subproblem model, Span<int> room)
    {
        using var gains = new Scratch(model.Count);
        model.Penalty.Piece.Subgradients(model.X, model.Gradient, gains.Span);
        Formula.Map(default(Gain), gains.Span, gram.InverseDiagonal, gains.Span);
        Formula.Map(new ZeroUnder(GainShare * Vectors.MaxAbs(gains.Span)), gains.Span, gains.Span, gains.Span);
        Spend(CostPerChoice * model.Count);
        return room[..Vectors.ListNonzeros(gains.Span, room)];
    }

    [MethodImpl(Simd.Hot)]
    private bool MoveSingly(Subproblem model, ReadOnlySpan<int> chosen)
    {
        Span<double> x = model.X;
        Span<double> gradient = model.Gradient;
        PenaltyTerms penalty = model.Penalty.Terms;
        ReadOnlySpan<double> lengths = gram.InverseDiagonal;
        double cost = 0;
        pass++;
        foreach (int k in chosen)
        {
            double next = penalty.ProximalPoint(k, x[k], x[k] - gram.Read(k, gradient) * lengths[k], lengths[k]);
            if (next == x[k])
                continue;

            cost += CostPerMove + gram.Follow(k, next - x[k], gradient);
            x[k] = next;
            restlessUntil[k] = pass + RestlessPasses;
        }

        gram.Settle(gradient);
        Spend(cost);
        return cost > 0;
    }

    private bool MoveGroups(Subproblem model)
    {
        var form = new GroupForm(model, gram);
        int moved = groupSweep.Run(ref form, model, margin: 0);
        gram.Settle(model.Gradient);
        Spend(CostPerChoice * model.Count + moved * (CostPerMove + gram.SweepCost / model.Count));
        return moved > 0;
    }

    private void Spend(double cost)
    {
        Cost += cost;
        Interruption.CountEntries((long)cost);
    }

    /// <summary>Twice what a coordinate's own step gains, from its residual and its inverse curvature.</summary>
    private readonly struct Gain : IFormula
    {
        [MethodImpl(Simd.Inline)]
        public V Of<V>(V residual, V length)
            where V : struct, ISimd<V> => residual * length * residual;
    }

    private readonly struct ZeroUnder(double bar) : IFormula
    {
        [MethodImpl(Simd.Inline)]
        public V Of<V>(V size, V value)
            where V : struct, ISimd<V> => V.IfLess(size, V.Of(bar), default, value);
    }

    private readonly ref struct GroupForm(Subproblem model, GramMatrix gram) : IGroupForm
    {
        private readonly Span<double> gradient = model.Gradient;

        public double Gradient(int k) => gram.Read(k, gradient);

        /// <summary>The model's gradient is always up to date in this form.</summary>
        public void Record(int k, double gradient) { }

        public double Curvature(int k) => 1 / gram.InverseDiagonal[k];

        public void Follow(int k, double move) => gram.Follow(k, move, gradient);
    }
}
