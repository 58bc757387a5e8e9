using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>A quadratic model, in either of its forms, as a sweep over groups reads and moves it.</summary>
internal interface IGroupForm
{
    /// <summary>One entry of the gradient at the present point.</summary>
    double Gradient(int k);

    /// <summary>Tells the model of a gradient that a group had when the sweep came to it.</summary>
    void Record(int k, double gradient);

    double Curvature(int k);

    /// <summary>Follows a move of one coordinate, which the caller then makes in the point.</summary>
    void Follow(int k, double move);
}

/// <summary>
/// Descent on one group of coordinates at a time. A group's Hessian is replaced by a multiple of its diagonal, its
/// stiffness. Each move shows the true curvature along it at little cost, and the stiffness learns from that, so that
/// no group needs a matrix of its own, however large it is.
/// </summary>
internal sealed class GroupSweep
{
    /// <summary>A move lowers the model while the true curvature is under twice the one assumed.</summary>
    private const double MostUnderestimate = 1.8;

    /// <summary>
    /// While moves meet less curvature than was assumed, each takes the stiffness down to this share.
    /// </summary>
    private const double Softening = 0.9;

    /// <summary>Each group's stiffness, by its label.</summary>
    private readonly List<double> stiffnesses = [];

    /// <summary>The sum of the squared residuals that the last sweep met.</summary>
    public double SquaredResidual { get; private set; }

    /// <summary>The largest square of one group's.</summary>
    public double LargestSquare { get; private set; }

    /// <summary>
    /// Moves each group in turn, but for those at 0 whose gradient in the model is more than a margin short of moving
    /// them. Returns how many coordinates moved.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public int Run<TForm>(ref TForm form, Subproblem model, double margin)
        where TForm : IGroupForm, allows ref struct
    {
        IGroups groups = model.Penalty.Groups!;
        using var memory = new Scratch(Group.Lists * model.Count);
        SquaredResidual = 0;
        LargestSquare = 0;
        int moved = 0;
        for (int index = 0; index < groups.Count; index++)
        {
            if (groups.Violation(index, model.X, model.Gradient) < -margin)
                continue;

            var group = new Group(groups, index, memory.Span);
            group.Read(ref form, model.X);
            double square = Improve(ref form, group, model.X);
            SquaredResidual += square;
            LargestSquare = double.MaxNative(LargestSquare, square);
            moved += square > 0 ? group.Members.Length : 0;
        }

        return moved;
    }

    /// <summary>Moves a group, and returns the square of the residual that it had.</summary>
    [MethodImpl(Simd.Hot)]
    private double Improve<TForm>(ref TForm form, in Group group, Span<double> x)
        where TForm : IGroupForm, allows ref struct
    {
        while (stiffnesses.Count <= group.Label)
            stiffnesses.Add(1);

        // No Hessian exceeds its diagonal by more than its order.
        int size = group.Members.Length;
        while (true)
        {
            double stiffness = stiffnesses[group.Label];
            double squaredResidual = group.Aim(stiffness);
            if (squaredResidual == 0)
                return 0;

            double met = group.Move(ref form, x);
            stiffnesses[group.Label] = Math.Clamp(double.MaxNumber(met, Softening * stiffness), 1, size);
            if (!(met > MostUnderestimate * stiffness) || stiffness >= size)
                return squaredResidual;

            group.Return(ref form, x);
        }
    }

    /// <summary>One group as it was when the sweep came to it. Each list has an entry for each member.</summary>
    private readonly ref struct Group
    {
        public const int Lists = 6;

        private readonly IGroups groups;
        private readonly int index;
        private readonly Span<double> start;
        private readonly Span<double> gradient;
        private readonly Span<double> diagonal;
        private readonly Span<double> curvatures;
        private readonly Span<double> linearTerms;
        private readonly Span<double> target;

        public Group(IGroups groups, int index, Span<double> memory)
        {
            this.groups = groups;
            this.index = index;
            Members = groups.Members(index);
            Label = groups.Label(index);
            start = Carve(ref memory, Members.Length);
            gradient = Carve(ref memory, Members.Length);
            diagonal = Carve(ref memory, Members.Length);
            curvatures = Carve(ref memory, Members.Length);
            linearTerms = Carve(ref memory, Members.Length);
            target = Carve(ref memory, Members.Length);
        }

        public ReadOnlySpan<int> Members { get; }

        public int Label { get; }

        [MethodImpl(Simd.Hot)]
        public void Read<TForm>(ref TForm form, ReadOnlySpan<double> x)
            where TForm : IGroupForm, allows ref struct
        {
            for (int i = 0; i < Members.Length; i++)
            {
                start[i] = x[Members[i]];
                gradient[i] = form.Gradient(Members[i]);
                diagonal[i] = form.Curvature(Members[i]);
                form.Record(Members[i], gradient[i]);
            }
        }

        /// <summary>
        /// Finds the group's best values under a stiffness. Returns the square of the residual that this implies.
        /// </summary>
        [MethodImpl(Simd.Hot)]
        public double Aim(double stiffness)
        {
            for (int i = 0; i < Members.Length; i++)
            {
                curvatures[i] = stiffness * diagonal[i];
                linearTerms[i] = curvatures[i] * start[i] - gradient[i];
            }

            groups.Minimise(index, linearTerms, curvatures, target);
            double sum = 0;
            for (int i = 0; i < Members.Length; i++)
            {
                double residual = curvatures[i] * (target[i] - start[i]);
                sum += residual * residual;
            }

            return sum;
        }

        /// <summary>
        /// Goes to the target, and returns the curvature along the move over the diagonal's. The change in each
        /// member's gradient before its turn gives the terms off the diagonal.
        /// </summary>
        [MethodImpl(Simd.Hot)]
        public double Move<TForm>(ref TForm form, Span<double> x)
            where TForm : IGroupForm, allows ref struct
        {
            double onDiagonal = 0;
            double offDiagonal = 0;
            for (int i = 0; i < Members.Length; i++)
            {
                double move = target[i] - start[i];
                if (move == 0)
                    continue;

                if (onDiagonal > 0)
                    offDiagonal += 2 * move * (form.Gradient(Members[i]) - gradient[i]);
                onDiagonal += move * move * diagonal[i];
                form.Follow(Members[i], move);
                x[Members[i]] = target[i];
            }

            return 1 + offDiagonal / onDiagonal;
        }

        public void Return<TForm>(ref TForm form, Span<double> x)
            where TForm : IGroupForm, allows ref struct
        {
            for (int i = 0; i < Members.Length; i++)
            {
                form.Follow(Members[i], start[i] - target[i]);
                x[Members[i]] = start[i];
            }
        }

        private static Span<double> Carve(scoped ref Span<double> memory, int length)
        {
            Span<double> part = memory[..length];
            memory = memory[length..];
            return part;
        }
    }
}
