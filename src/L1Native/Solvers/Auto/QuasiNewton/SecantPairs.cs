using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// The inverse Hessian of L-BFGS: the latest moves s, and the changes y that they made in the gradient. It acts on the
/// face where the subgradient is not 0, since entries that rest on a kink say nothing of the curvature there.
/// </summary>
/// <param name="objective">Its point and gradient are read at each update.</param>
/// <param name="firstLength">A gradient step's length, until a pair has measured it.</param>
internal sealed class SecantPairs(Objective objective, double firstLength)
{
    /// <summary>Where a move met no positive curvature, the next is this many times longer.</summary>
    private const double Lengthening = 2;

    /// <summary>The newest comes first.</summary>
    private readonly List<Pair> pairs = [];

    // Where the next pair starts.
    private readonly double[] lastPoint = [.. objective.X];
    private readonly double[] lastGradient = [.. objective.Gradient];

    /// <summary>The length of a gradient step that suits the newest pair: s.y / y.y.</summary>
    public double Length { get; private set; } = firstLength;

    /// <summary>Adds the pair that leads to the current point, and cuts all the pairs down to its face.</summary>
    /// <param name="subgradient">The minimum-norm subgradient there.</param>
    /// <param name="memory">The most pairs to keep, which never falls.</param>
    public void Update(ReadOnlySpan<double> subgradient, int memory)
    {
        Pair newest = pairs.Count < memory ? new Pair(objective.Dimension) : pairs[^1];
        pairs.Remove(newest);
        foreach (Pair older in pairs)
            older.Curvature = ParallelLoop.Sum(new CutLoop(older, subgradient), subgradient.Length);

        newest.Curvature = ParallelLoop.Sum(new PairLoop(this, objective, newest, subgradient), subgradient.Length);
        if (objective.Penalty.Piece.IsCurved)
        {
            objective.Penalty.Piece.AddHessianVector(objective.X, newest.Move, newest.Change);
            newest.Curvature = ParallelLoop.Sum(new CutLoop(newest, subgradient), subgradient.Length);
        }

        pairs.Insert(0, newest);
        double length = newest.Curvature / Vectors.SquaredNorm(newest.Change);
        Length = length is > 0 and < double.PositiveInfinity ? length : Lengthening * Length;
    }

    /// <summary>Writes minus the inverse Hessian times the subgradient, by the two-loop recursion.</summary>
    public void Solve(ReadOnlySpan<double> subgradient, Span<double> direction)
    {
        Span<double> shares = stackalloc double[pairs.Count];
        Vectors.Scale(-Length, subgradient, direction);
        for (int k = 0; k < pairs.Count; k++)
        {
            if (!(pairs[k].Curvature > 0))
                continue;

            shares[k] = Vectors.Dot(pairs[k].Move, direction) / pairs[k].Curvature;
            Vectors.AddScaled(-shares[k], pairs[k].Change, direction);
        }

        for (int k = pairs.Count - 1; k >= 0; k--)
        {
            if (!(pairs[k].Curvature > 0))
                continue;

            double excess = Vectors.Dot(pairs[k].Change, direction) / pairs[k].Curvature;
            Vectors.AddScaled(shares[k] / Length - excess, pairs[k].Move, direction);
        }
    }

    private sealed class Pair(int dimension)
    {
        public double[] Move { get; } = new double[dimension];

        public double[] Change { get; } = new double[dimension];

        /// <summary>s.y on the face.</summary>
        public double Curvature { get; set; }
    }

    /// <summary>Zeroes a pair off the face, and sums s y.</summary>
    private readonly ref struct CutLoop(Pair pair, ReadOnlySpan<double> subgradient) : ILoop
    {
        private readonly ref double move = ref Simd.Start<double>(pair.Move, subgradient.Length);
        private readonly ref double change = ref Simd.Start<double>(pair.Change, subgradient.Length);
        private readonly ref double face = ref Simd.Start(subgradient, subgradient.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V> => Store(V.Load(ref move, i), V.Load(ref change, i), i);

        [MethodImpl(Simd.Inline)]
        public V Store<V>(V wholeMove, V wholeChange, nint i)
            where V : struct, ISimd<V>
        {
            V s = V.IfZero(V.Load(ref face, i), default, wholeMove);
            V y = V.IfZero(V.Load(ref face, i), default, wholeChange);
            V.Store(s, ref move, i);
            V.Store(y, ref change, i);
            return s * y;
        }
    }

    /// <summary>Fills a pair on the face, sums s y, and starts the next pair.</summary>
    private readonly ref struct PairLoop(SecantPairs owner, Objective at, Pair pair, ReadOnlySpan<double> subgradient)
        : ILoop
    {
        private readonly CutLoop cut = new(pair, subgradient);
        private readonly ref double point = ref Simd.Start<double>(at.X, subgradient.Length);
        private readonly ref double gradient = ref Simd.Start<double>(at.Gradient, subgradient.Length);
        private readonly ref double lastPoint = ref Simd.Start<double>(owner.lastPoint, subgradient.Length);
        private readonly ref double lastGradient = ref Simd.Start<double>(owner.lastGradient, subgradient.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V x = V.Load(ref point, i);
            V g = V.Load(ref gradient, i);
            V term = cut.Store(x - V.Load(ref lastPoint, i), g - V.Load(ref lastGradient, i), i);
            V.Store(x, ref lastPoint, i);
            V.Store(g, ref lastGradient, i);
            return term;
        }
    }
}
