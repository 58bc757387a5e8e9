using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>The bins of a power-of-two length: one complex FFT of half that length.</summary>
internal sealed unsafe class PowerOfTwoBins(int length) : DctBins(length, length / 2)
{
    /// <summary>From this length on, the output outgrows the cache.</summary>
    private const int LeastUncachedLength = 1 << 15;

    /// <summary>Neighbouring rows that share a bucket, so that their outputs fill whole cache lines.</summary>
    private const int Neighbours = 16;

    private readonly FourierPasses passes = FourierPasses.Best;
    private readonly Fft fft = new(length / 2);

    [MethodImpl(Simd.Hot)]
    public override void Analyze(double* x, double* bins)
    {
        if (fft.Parts == 1)
            passes.Fold(x, bins, Count, 0, Count / FourierPasses.FoldLength);
        else
            FoldTogether(x, bins, FftDirection.Forward);
        fft.Transform(bins, blocks: Fft.Quarters, FftDirection.Forward);
    }

    [MethodImpl(Simd.Hot)]
    public override void Synthesize(double* bins, double* x)
    {
        fft.Transform(bins, blocks: Fft.Quarters, FftDirection.Adjoint);
        if (fft.Parts == 1)
            passes.FoldAdjoint(x, bins, Count, 0, Count / FourierPasses.FoldLength);
        else
            FoldTogether(x, bins, FftDirection.Adjoint);
    }

    public override DctTap Tap(int row) =>
        PackedTap(row, fft.Position(row & (Count - 1)), fft.Position(-row & (Count - 1)));

    /// <summary>
    /// The bins lie in bit-reversed order, so a sweep through them would write all over an output that outgrows the
    /// cache.
    /// </summary>
    public override int NeighbourBucket(int row, DctTap tap)
    {
        if (Length < LeastUncachedLength)
            return tap.Bucket;

        // A row shares its bins with those of the opposite frequency.
        int frequency = Math.Min(row & (Count - 1), -row & (Count - 1));
        int firstNeighbour = frequency & -Neighbours;
        return fft.Position(firstNeighbour) / FourierPasses.LeafLength;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void FoldTogether(double* x, double* bins, FftDirection direction)
    {
        var job = new FoldJob(x, bins, Count, direction);
        ThreadTeam.Run(ref job, fft.Parts);
    }

    private readonly struct FoldJob(double* x, double* bins, int count, FftDirection direction) : IParallelJob
    {
        public void Run(int part, int parts)
        {
            (int from, int to) = ThreadTeam.Share(count / FourierPasses.FoldLength, part, parts);
            if (direction == FftDirection.Adjoint)
                FourierPasses.Best.FoldAdjoint(x, bins, count, from, to);
            else
                FourierPasses.Best.Fold(x, bins, count, from, to);
        }
    }
}
