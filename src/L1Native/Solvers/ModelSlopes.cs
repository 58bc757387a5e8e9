using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// The row slopes that a quadratic model predicts at its own minimiser. Their products with the columns are the
/// model's gradient, so they are a feasible dual point however wrong its weights were. Their gap is then only their
/// mismatch with the true slopes, which is of second order in the step.
/// </summary>
internal sealed class ModelSlopes(RowLosses losses)
{
    public double[] Values { get; } = BufferPool.Zeros<double>(losses.Count);

    /// <summary>
    /// The most mismatch that a proof may rest on. Unlike the rest of a gap, it is true error, so a looser gap allows
    /// no more than the default.
    /// </summary>
    public static double AllowedMismatch(Accuracy goal) =>
        Math.Min(goal.Gap, GapRequest.DefaultShare * goal.Objective) / 2;

    /// <summary>The sum of (true - predicted)^2 / (2 curvature), which is their gap to second order.</summary>
    public double Mismatch(RowPoint at) =>
        losses.Rows.Total(ParallelLoop.Sum(new MismatchLoop(Values, at), Values.Length)) / 2;

    /// <summary>
    /// A row whose slope has receded to almost 0 can be predicted past that edge of its range, and would then spoil the
    /// whole bound. Such a row has next to no say in any product, so it is moved back.
    /// </summary>
    public void KeepInRange(RowPoint at)
    {
        if (!losses.Loss.CanRecede)
            return;

        Vectors.Subtract(Values, at.Slopes, Values);
        Formula.Map(default(SafeShift), Values, at.Curvatures, Values);
        Vectors.AddScaled(1, at.Slopes, Values);
    }

    private readonly struct SafeShift : IFormula
    {
        [MethodImpl(Simd.Inline)]
        public V Of<V>(V shift, V curvature)
            where V : struct, ISimd<V>
        {
            V longest = V.Of(SlopeBalance.LongestSafeMove) * curvature;
            return V.Max(-longest, V.Min(shift, longest));
        }
    }

    private readonly ref struct MismatchLoop(ReadOnlySpan<double> predicted, RowPoint at) : ILoop
    {
        private readonly ref double predicted = ref Simd.Start(predicted, predicted.Length);
        private readonly ref double slopes = ref Simd.Start<double>(at.Slopes, predicted.Length);
        private readonly ref double curvatures = ref Simd.Start<double>(at.Curvatures, predicted.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V error = V.Load(ref slopes, i) - V.Load(ref predicted, i);
            return V.IfZero(error, default, error / V.Load(ref curvatures, i) * error);
        }
    }
}
