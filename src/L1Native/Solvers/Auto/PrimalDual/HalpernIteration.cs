using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// The reflected Halpern iteration of the primal-dual hybrid gradient step, on the penalty and the quadratic model that
/// <see cref="IrlsWeights"/> gives. Each step starts from a mean of the last one's reflection and the anchor, where the
/// run began. The primal step needs only v = x - tau A'y, so it averages that one long vector in place of two.
/// </summary>
internal sealed class HalpernIteration(CompositeObjective objective, double[] rowWeights)
{
    private readonly CompositeObjective objective = objective;
    private readonly double[] rowWeights = rowWeights;

    // The latest step's result: x, A x, y and A'y.
    private readonly double[] primal = new double[objective.Dimension];
    private readonly double[] image = new double[rowWeights.Length];
    private readonly double[] dual = new double[rowWeights.Length];
    private readonly double[] adjoint = new double[objective.Dimension];

    // The mean that the step started from.
    private readonly double[] meanV = new double[objective.Dimension];
    private readonly double[] meanImage = new double[rowWeights.Length];
    private readonly double[] meanDual = new double[rowWeights.Length];

    // Where the run began.
    private readonly double[] anchorPrimal = new double[objective.Dimension];
    private readonly double[] anchorV = new double[objective.Dimension];
    private readonly double[] anchorImage = new double[rowWeights.Length];
    private readonly double[] anchorDual = new double[rowWeights.Length];

    private readonly double[] centre = new double[rowWeights.Length];

    // The step lengths tau and sigma.
    private double primalStep;
    private double dualStep;
    private int steps;

    /// <summary>The latest step's primal point.</summary>
    public ReadOnlySpan<double> Primal => primal;

    /// <summary>A times that point.</summary>
    public ReadOnlySpan<double> Image => image;

    /// <summary>The latest step's dual point: a slope for each row.</summary>
    public ReadOnlySpan<double> Dual => dual;

    /// <summary>A times the point that the model is built around.</summary>
    public ReadOnlySpan<double> Centre => centre;

    public void CentreModel()
    {
        objective.Z.CopyTo(centre, 0);
        Vectors.AddScaled(-1, objective.Losses.Offsets, centre);
    }

    public void MoveToCentre()
    {
        objective.X.CopyTo(primal, 0);
        centre.CopyTo(image, 0);
        objective.Slopes.CopyTo(dual, 0);
        objective.Gradient.CopyTo(adjoint, 0);
        objective.Penalty.Smooth.SubtractGradient(objective.X, adjoint);
    }

    /// <summary>Anchors at the latest step, and takes the first step from there, which needs no mean.</summary>
    public void Restart(double tau, double norm)
    {
        primalStep = tau;
        dualStep = 1 / (tau * norm * norm);

        primal.CopyTo(anchorPrimal, 0);
        Vectors.Combine(1, primal, -tau, adjoint, anchorV);
        image.CopyTo(anchorImage, 0);
        dual.CopyTo(anchorDual, 0);

        anchorV.CopyTo(meanV, 0);
        image.CopyTo(meanImage, 0);
        dual.CopyTo(meanDual, 0);

        StepPrimal(share: 0);
        StepDual();
        steps = 1;
    }

    /// <summary>Takes a step, and returns how far the one before it moved.</summary>
    public double Step()
    {
        double share = steps / (steps + 1.0);
        steps++;

        double squaredDualMove = AverageRows(share);
        double squaredMove = StepPrimal(share);
        StepDual();

        // With orthonormal rows, the change in v is the step's whole length in the method's own norm.
        if (!objective.Operator.HasOrthonormalRows)
            squaredMove += objective.Rows.Total(squaredDualMove) * primalStep / dualStep;
        return Math.Sqrt(squaredMove);
    }

    /// <summary>How far the primal and dual points have come since the restart.</summary>
    public (double Primal, double Dual) Travel()
    {
        using var difference = new Scratch(primal.Length);
        double squaredPrimal = Vectors.Subtract(primal, anchorPrimal, difference.Span);
        return (Math.Sqrt(squaredPrimal), Math.Sqrt(objective.Rows.SquaredDistance(dual, anchorDual)));
    }

    /// <summary>
    /// share (2 next - old) + (1 - share) anchor, as a change to the anchor so that a settled entry stays exactly put.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    private static V Reflect<V>(V next, V old, V anchor, double share)
        where V : struct, ISimd<V> => V.Fma(V.Of(share), next - old + (next - anchor), anchor);

    private static ref double First(double[] vector) => ref Simd.Start<double>(vector, 0);

    /// <summary>Updates the means over rows, and returns the last step's squared move in y.</summary>
    private double AverageRows(double share) => ParallelLoop.Sum(new AverageLoop(this, share), dual.Length);

    /// <summary>Updates the mean v, and takes its proximal point. Returns the last step's squared move in v.</summary>
    private double StepPrimal(double share)
    {
        double squaredMove = ParallelLoop.Sum(new PrimalLoop(this, share), primal.Length);
        objective.Apply(primal, image);
        return squaredMove;
    }

    /// <summary>The proximal step of the model's conjugate, at the extrapolated image.</summary>
    private void StepDual()
    {
        ParallelLoop.Sum(new DualLoop(this), dual.Length);
        objective.ApplyAdjoint(dual, adjoint);
    }

    private readonly ref struct PrimalLoop(HalpernIteration owner, double share) : ILoop
    {
        private readonly ref double primal = ref First(owner.primal);
        private readonly ref double adjoint = ref First(owner.adjoint);
        private readonly ref double meanV = ref First(owner.meanV);
        private readonly ref double anchorV = ref First(owner.anchorV);
        private readonly double tau = owner.primalStep;
        private readonly ProximalMap proximal = owner.objective.Penalty.ProximalMap(owner.primalStep);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V old = V.Load(ref meanV, i);
            V next = V.Fma(V.Of(-tau), V.Load(ref adjoint, i), V.Load(ref primal, i));
            V mean = Reflect(next, old, V.Load(ref anchorV, i), share);
            V.Store(mean, ref meanV, i);
            V.Store(proximal.At(i, mean), ref primal, i);
            return (next - old) * (next - old);
        }
    }

    private readonly ref struct AverageLoop(HalpernIteration owner, double share) : ILoop
    {
        private readonly ref double image = ref First(owner.image);
        private readonly ref double meanImage = ref First(owner.meanImage);
        private readonly ref double anchorImage = ref First(owner.anchorImage);
        private readonly ref double dual = ref First(owner.dual);
        private readonly ref double meanDual = ref First(owner.meanDual);
        private readonly ref double anchorDual = ref First(owner.anchorDual);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V newMeanImage = Reflect(V.Load(ref image, i), V.Load(ref meanImage, i), V.Load(ref anchorImage, i), share);
            V.Store(newMeanImage, ref meanImage, i);

            V old = V.Load(ref meanDual, i);
            V next = V.Load(ref dual, i);
            V.Store(Reflect(next, old, V.Load(ref anchorDual, i), share), ref meanDual, i);
            return (next - old) * (next - old);
        }
    }

    private readonly ref struct DualLoop(HalpernIteration owner) : ILoop
    {
        private readonly ref double image = ref First(owner.image);
        private readonly ref double meanImage = ref First(owner.meanImage);
        private readonly ref double dual = ref First(owner.dual);
        private readonly ref double meanDual = ref First(owner.meanDual);
        private readonly ref double centre = ref First(owner.centre);
        private readonly ref double weights = ref First(owner.rowWeights);
        private readonly ref double slopes = ref First(owner.objective.Slopes);
        private readonly double sigma = owner.dualStep;

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V next = V.Load(ref image, i);
            V extrapolated = next - V.Load(ref meanImage, i) + (next - V.Load(ref centre, i));
            V ascended = V.Fma(V.Of(sigma), extrapolated, V.Load(ref meanDual, i));

            V weight = V.Load(ref weights, i);
            V blend = V.Fma(weight, ascended, V.Of(sigma) * V.Load(ref slopes, i));
            V.Store(blend / (weight + V.Of(sigma)), ref dual, i);
            return default;
        }
    }
}
