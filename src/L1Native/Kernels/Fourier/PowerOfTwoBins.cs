using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>The bins of a power-of-two length: one complex FFT of half that length.</summary>
internal sealed unsafe class PowerOfTwoBins(int length) : DctBins(length, length / 2)
{
    private readonly FourierPasses passes = FourierPasses.Best;
    private readonly Fft fft = new(length / 2);

    [MethodImpl(Simd.Hot)]
    public override void Analyze(double* x, double* bins)
    {
        if (fft.Parts == 1)
            passes.Fold(x, bins, Count, 0, Count / 8);
        else
            FoldTogether(x, bins, adjoint: false);
        fft.Transform(bins, blocks: 4, adjoint: false);
    }

    [MethodImpl(Simd.Hot)]
    public override void Synthesize(double* bins, double* x)
    {
        fft.Transform(bins, blocks: 4, adjoint: true);
        if (fft.Parts == 1)
            passes.FoldAdjoint(x, bins, Count, 0, Count / 8);
        else
            FoldTogether(x, bins, adjoint: true);
    }

    public override DctTap Tap(int row) =>
        PackedTap(row, fft.Position(row & (Count - 1)), fft.Position(-row & (Count - 1)));

    /// <summary>The bins lie in bit-reversed order, so a sweep through them would write all over an output that outgrows the cache.</summary>
    public override int NeighbourBucket(int row, DctTap tap) =>
        Length < 1 << 15 ? tap.Bucket : fft.Position(Math.Min(row & (Count - 1), -row & (Count - 1)) & -16) / 8;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void FoldTogether(double* x, double* bins, bool adjoint)
    {
        var job = new FoldJob(x, bins, Count, adjoint);
        ThreadTeam.Run(ref job, fft.Parts);
    }

    private readonly struct FoldJob(double* x, double* bins, int count, bool adjoint) : IParallelJob
    {
        public void Run(int part, int parts)
        {
            (int from, int to) = ThreadTeam.Share(count / 8, part, parts);
            if (adjoint)
                FourierPasses.Best.FoldAdjoint(x, bins, count, from, to);
            else
                FourierPasses.Best.Fold(x, bins, count, from, to);
        }
    }
}
