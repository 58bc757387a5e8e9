using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// The inverse Hessian of L-BFGS: the latest moves s, and the changes y that they made in the gradient. A pair is 0
/// wherever the subgradient was, since entries that rest on a kink say nothing of the curvature on the others.
/// </summary>
/// <param name="objective">Its point and gradient are read at each update.</param>
/// <param name="firstLength">A gradient step's length, until a pair has measured it.</param>
internal sealed class SecantPairs(Objective objective, double firstLength)
{
    /// <summary>Where a move met no positive curvature, the next is this many times longer.</summary>
    private const double Lengthening = 2;

    /// <summary>The pairs in use, from the newest on, and then any that are spare.</summary>
    private readonly List<Pair> pairs = [];
    private int count;

    // Where the next pair starts.
    private readonly double[] lastPoint = [.. objective.X];
    private readonly double[] lastGradient = [.. objective.Gradient];

    /// <summary>The length of a gradient step that suits the newest pair: s.y / y.y.</summary>
    public double Length { get; private set; } = firstLength;

    /// <summary>Adds the pair that leads to the current point, if its curvature is positive.</summary>
    /// <param name="subgradient">The minimum-norm subgradient there.</param>
    /// <param name="memory">The most pairs to keep.</param>
    public void Update(ReadOnlySpan<double> subgradient, int memory)
    {
        count = Math.Min(count, memory - 1);
        if (pairs.Count == count)
            pairs.Add(new Pair(objective.Dimension));

        Pair newest = pairs[count];
        newest.Curvature = ParallelLoop.Sum(new PairLoop(this, objective, newest, subgradient), subgradient.Length);
        if (objective.Penalty.Piece.IsCurved)
        {
            objective.Penalty.Piece.AddHessianVector(objective.X, newest.Move, newest.Change);
            newest.Curvature = Vectors.Dot(newest.Move, newest.Change);
        }

        double length = newest.Curvature / Vectors.SquaredNorm(newest.Change);
        if (length is not (> 0 and < double.PositiveInfinity))
        {
            Length *= Lengthening;
            return;
        }

        Length = length;
        pairs.RemoveAt(count);
        pairs.Insert(0, newest);
        count++;
    }

    /// <summary>
    /// Writes minus the inverse Hessian times the subgradient, by the two-loop recursion. Each pass also takes the
    /// inner product that the next one needs.
    /// </summary>
    public void Solve(ReadOnlySpan<double> subgradient, Span<double> direction)
    {
        if (count == 0)
        {
            Vectors.Scale(-Length, subgradient, direction);
            return;
        }

        Span<double> shares = stackalloc double[count];
        double product = Vectors.Dot(pairs[0].Move, subgradient);
        for (int k = 0; k < count; k++)
        {
            shares[k] = product / pairs[k].Curvature;
            double[] next = k + 1 < count ? pairs[k + 1].Move : pairs[k].Change;
            ReadOnlySpan<double> source = k == 0 ? subgradient : direction;
            var pass = new CombineLoop(1, source, -shares[k], pairs[k].Change, direction, next);
            product = ParallelLoop.Sum(pass, direction.Length);
        }

        // The first pass back also turns the gradient into a step.
        double scale = -Length;
        for (int k = count - 1; k >= 0; k--)
        {
            double share = -shares[k] - scale * product / pairs[k].Curvature;
            double[] next = k > 0 ? pairs[k - 1].Change : pairs[k].Move;
            var pass = new CombineLoop(scale, direction, share, pairs[k].Move, direction, next);
            product = ParallelLoop.Sum(pass, direction.Length);
            scale = 1;
        }
    }

    private sealed class Pair(int dimension)
    {
        public double[] Move { get; } = new double[dimension];

        public double[] Change { get; } = new double[dimension];

        /// <summary>s.y</summary>
        public double Curvature { get; set; }
    }

    /// <summary>Sets result = a x + b y, and sums its inner product with the next vector.</summary>
    private readonly ref struct CombineLoop(
        double a,
        ReadOnlySpan<double> x,
        double b,
        double[] y,
        Span<double> result,
        double[] next
    ) : ILoop
    {
        private readonly ref double x = ref Simd.Start(x, x.Length);
        private readonly ref double y = ref Simd.Start<double>(y, x.Length);
        private readonly ref double result = ref Simd.Start<double>(result, x.Length);
        private readonly ref double next = ref Simd.Start<double>(next, x.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V sum = V.Fma(V.Of(b), V.Load(ref y, i), V.Of(a) * V.Load(ref x, i));
            V.Store(sum, ref result, i);
            return sum * V.Load(ref next, i);
        }
    }

    /// <summary>Fills a pair, sums s y, and starts the next pair.</summary>
    private readonly ref struct PairLoop(SecantPairs owner, Objective at, Pair pair, ReadOnlySpan<double> subgradient)
        : ILoop
    {
        private readonly ref double move = ref Simd.Start<double>(pair.Move, subgradient.Length);
        private readonly ref double change = ref Simd.Start<double>(pair.Change, subgradient.Length);
        private readonly ref double subgradient = ref Simd.Start(subgradient, subgradient.Length);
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
            V slope = V.Load(ref subgradient, i);
            V s = V.IfZero(slope, default, x - V.Load(ref lastPoint, i));
            V y = V.IfZero(slope, default, g - V.Load(ref lastGradient, i));

            V.Store(s, ref move, i);
            V.Store(y, ref change, i);
            V.Store(x, ref lastPoint, i);
            V.Store(g, ref lastGradient, i);
            return s * y;
        }
    }
}
