using System.Numerics;
using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>
/// An in-place complex FFT of a power-of-two length, from split data in natural order to paired data in the order of
/// <see cref="Position"/>, and its adjoint. Block b of any level holds the input, as a polynomial, modulo z^n - r(b)^2, and
/// splits into its remainders modulo z^(n/2) - r(b) and z^(n/2) + r(b). So a block needs one root, and no pass reorders anything.
/// </summary>
internal sealed unsafe class Fft
{
    /// <summary>One leaf in each lane of the widest vector.</summary>
    public const int MinLength = 64;

    private const int LeafLength = 8;
    private const int FitsFirstCache = 2048;
    private const int LengthPerThread = 32_768;

    private readonly FourierPasses passes = FourierPasses.Best;
    private readonly AlignedBuffer blockRoots,
        leafRoots;

    public Fft(int length)
    {
        Length = length;
        blockRoots = new AlignedBuffer(4 * Math.Max(4, length / 32));
        Span<double> roots = blockRoots.Span;
        for (int block = 0; 4 * block < roots.Length; block++)
        {
            (roots[4 * block + 1], roots[4 * block]) = Root(block);
            (roots[4 * block + 3], roots[4 * block + 2]) = Root(2 * block);
        }

        leafRoots = new AlignedBuffer(2 * length / LeafLength);
        roots = leafRoots.Span;
        for (int leaf = 0; leaf < length / LeafLength; leaf++)
        {
            int at = passes.SplitIndex(leaf);
            (roots[at + passes.Width], roots[at]) = Root(4 * leaf);
        }
    }

    public int Length { get; }

    /// <summary>How many parts a transform is worth cutting into.</summary>
    public int Parts
    {
        [MethodImpl(Simd.Inline)]
        get => Length < 2 * LengthPerThread ? 1 : ThreadTeam.PartsFor(Length, LengthPerThread);
    }

    /// <summary>Which complex number of the output holds a frequency.</summary>
    public int Position(int frequency)
    {
        int reversed = (int)(ReverseBits((uint)frequency) >> (32 - BitOperations.Log2((uint)Length)));
        int width = passes.Width,
            leaf = reversed / LeafLength,
            lane = leaf & (width - 1);
        return (leaf - lane) * LeafLength + reversed % LeafLength * width + lane;
    }

    /// <summary>Transforms data that earlier passes have already cut into 1 or 4 <paramref name="blocks"/>; the adjoint stops there.</summary>
    [MethodImpl(Simd.Hot)]
    public void Transform(double* data, int blocks, bool adjoint)
    {
        int parts = Parts;
        if (parts == 1)
            Finish(data, Length / blocks, 0, blocks, adjoint);
        else
            TransformTogether(data, blocks, parts, adjoint);
        GC.KeepAlive(this);
    }

    private static (double Sin, double Cos) Root(int block) =>
        double.SinCosPi(ReverseBits((uint)block) / -4294967296.0);

    private static uint ReverseBits(uint bits)
    {
        bits = (bits & 0x55555555) << 1 | (bits >> 1) & 0x55555555;
        bits = (bits & 0x33333333) << 2 | (bits >> 2) & 0x33333333;
        bits = (bits & 0x0F0F0F0F) << 4 | (bits >> 4) & 0x0F0F0F0F;
        return System.Buffers.Binary.BinaryPrimitives.ReverseEndianness(bits);
    }

    private void TransformTogether(double* data, int blocks, int parts, bool adjoint)
    {
        bool sharesEvenly = blocks % parts == 0 || blocks >= 4 * parts;
        var job = new Job(this, data, blocks, sharesEvenly, adjoint);
        if (!sharesEvenly && adjoint)
            TransformTogether(data, 4 * blocks, parts, adjoint);
        ThreadTeam.Run(ref job, parts);
        if (!sharesEvenly && !adjoint)
            TransformTogether(data, 4 * blocks, parts, adjoint);
    }

    /// <summary>Runs all the remaining passes on some blocks, depth first until they fit the first-level cache.</summary>
    [MethodImpl(Simd.Hot)]
    private void Finish(double* data, nint length, nint first, nint blocks, bool adjoint)
    {
        if (blocks > 1 && length * blocks > FitsFirstCache)
        {
            for (nint block = first; block < first + blocks; block++)
                Finish(data, length, block, 1, adjoint);
            return;
        }

        double* start = data + 2 * length * first;
        if (length == LeafLength)
        {
            if (adjoint)
                passes.LeavesAdjoint(start, length * blocks, leafRoots.Start + 2 * first);
            else
                passes.Leaves(start, length * blocks, leafRoots.Start + 2 * first);
            return;
        }

        double* roots = blockRoots.Start + 4 * first;
        int radix = length <= FitsFirstCache && BitOperations.Log2((nuint)length) % 2 == 0 ? 2 : 4;
        nint next = radix == 2 ? length >> 1 : length >> 2;
        if (adjoint)
            Finish(data, next, first * radix, blocks * radix, adjoint);
        if (radix == 2)
            passes.Radix2(start, length, blocks, roots, adjoint);
        else if (adjoint)
            passes.Radix4Adjoint(start, length, blocks, next, roots);
        else
            passes.Radix4(start, length, blocks, next, roots);
        if (!adjoint)
            Finish(data, next, first * radix, blocks * radix, adjoint);
    }

    /// <summary>Finishes a share of the blocks or, while they are too few, does a share of each one's butterflies.</summary>
    private readonly struct Job(Fft fft, double* data, int blocks, bool finish, bool adjoint) : IParallelJob
    {
        public void Run(int part, int parts)
        {
            int length = fft.Length / blocks;
            (int from, int to) = finish
                ? ThreadTeam.Share(blocks, part, parts, 1)
                : ThreadTeam.Share(length / 4, part, parts);
            if (finish)
                fft.Finish(data, length, from, to - from, adjoint);
            else if (adjoint)
                fft.passes.Radix4Adjoint(data + 2 * from, length, blocks, to - from, fft.blockRoots.Start);
            else
                fft.passes.Radix4(data + 2 * from, length, blocks, to - from, fft.blockRoots.Start);
        }
    }
}
