using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using static L1Native.Kernels.FourierPasses;

namespace L1Native.Kernels;

/// <summary>
/// An in-place complex FFT of a power-of-two length, from split data in natural order to paired data in the order of
/// <see cref="Position"/>, and its adjoint. Block b of any level holds the input, as a polynomial, modulo z^n - r(b)^2,
/// and splits into its remainders modulo z^(n/2) - r(b) and z^(n/2) + r(b). So a block needs one root, and no pass
/// reorders anything.
/// </summary>
internal sealed unsafe class Fft
{
    /// <summary>One leaf in each lane of the widest vector.</summary>
    public const int MinLength = LeafLength * Simd.MaxWidth;

    /// <summary>The blocks that a radix-4 pass cuts one into.</summary>
    public const int Quarters = 4;

    /// <summary>Complex numbers that fit the first-level cache together.</summary>
    private const int FitsFirstCache = 2048;

    /// <summary>The least share that repays handing it to another thread.</summary>
    private const int LengthPerThread = 32_768;

    /// <summary>From this many blocks a part, uneven shares of whole blocks lose little.</summary>
    private const int EnoughBlocksPerPart = 4;

    private const int IndexBits = 32;

    private readonly FourierPasses passes = Best;
    private readonly AlignedBuffer blockRoots;
    private readonly AlignedBuffer leafRoots;

    public Fft(int length)
    {
        Length = length;
        blockRoots = TabulateBlockRoots();
        leafRoots = TabulateLeafRoots();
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
        // Frequencies come out in bit-reversed order, and the leaves of one vector are then interleaved.
        int reversed = (int)(ReverseBits((uint)frequency) >> (IndexBits - BitOperations.Log2((uint)Length)));
        int width = passes.Width;
        int leaf = reversed / LeafLength;
        int lane = leaf & (width - 1);
        return (leaf - lane) * LeafLength + reversed % LeafLength * width + lane;
    }

    /// <summary>
    /// Transforms data that earlier passes have already cut into 1 or 4 <paramref name="blocks"/>; the adjoint stops
    /// there.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public void Transform(double* data, int blocks, FftDirection direction)
    {
        int parts = Parts;
        if (parts == 1)
            Finish(data, Length / blocks, 0, blocks, direction);
        else
            TransformTogether(data, blocks, parts, direction);

        // The passes read the roots through pointers, which do not keep them alive.
        GC.KeepAlive(this);
    }

    /// <summary>
    /// Writes r(block): a turn by the block's number with its bits reversed, as a fraction of half a circle.
    /// </summary>
    private static void WriteRoot(int block, out double real, out double imaginary) =>
        (imaginary, real) = double.SinCosPi(ReverseBits((uint)block) / -(double)(1L << IndexBits));

    private static uint ReverseBits(uint bits)
    {
        // Swaps neighbouring bits, then pairs, then nibbles, then bytes.
        bits = (bits & 0x55555555) << 1 | (bits >> 1) & 0x55555555;
        bits = (bits & 0x33333333) << 2 | (bits >> 2) & 0x33333333;
        bits = (bits & 0x0F0F0F0F) << 4 | (bits >> 4) & 0x0F0F0F0F;
        return BinaryPrimitives.ReverseEndianness(bits);
    }

    private AlignedBuffer TabulateBlockRoots()
    {
        // The last pass before the leaves has the most blocks. It is radix 4, except in the shortest transforms.
        int blocks = Math.Max(Quarters, Length / (Quarters * LeafLength));
        var table = new AlignedBuffer(RootDoubles * blocks);
        for (int block = 0; block < blocks; block++)
        {
            Span<double> roots = table.Span.Slice(RootDoubles * block, RootDoubles);
            WriteRoot(block, out roots[0], out roots[1]);
            WriteRoot(2 * block, out roots[2], out roots[3]);
        }

        return table;
    }

    /// <summary>A leaf keeps only the root of its first quarter, since squaring that gives the others.</summary>
    private AlignedBuffer TabulateLeafRoots()
    {
        int leaves = Length / LeafLength;
        var table = new AlignedBuffer(2 * leaves);
        Span<double> roots = table.Span;
        for (int leaf = 0; leaf < leaves; leaf++)
        {
            int at = passes.SplitIndex(leaf);
            WriteRoot(Quarters * leaf, out roots[at], out roots[at + passes.Width]);
        }

        return table;
    }

    /// <summary>
    /// Quarters the blocks, with every part in each, until there are enough for the parts to take whole ones.
    /// </summary>
    private void TransformTogether(double* data, int blocks, int parts, FftDirection direction)
    {
        bool sharesEvenly = blocks % parts == 0 || blocks >= EnoughBlocksPerPart * parts;
        var job = new Job(this, data, blocks, sharesEvenly ? Sharing.Blocks : Sharing.Butterflies, direction);
        if (sharesEvenly)
        {
            ThreadTeam.Run(ref job, parts);
        }
        else if (direction == FftDirection.Forward)
        {
            ThreadTeam.Run(ref job, parts);
            TransformTogether(data, Quarters * blocks, parts, direction);
        }
        else
        {
            TransformTogether(data, Quarters * blocks, parts, direction);
            ThreadTeam.Run(ref job, parts);
        }
    }

    /// <summary>
    /// Runs all the remaining passes on some blocks, depth first until they fit the first-level cache.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private void Finish(double* data, nint length, nint first, nint blocks, FftDirection direction)
    {
        if (blocks > 1 && length * blocks > FitsFirstCache)
        {
            for (nint block = first; block < first + blocks; block++)
                Finish(data, length, block, 1, direction);
            return;
        }

        double* start = data + 2 * length * first;
        if (length == LeafLength)
        {
            if (direction == FftDirection.Adjoint)
                passes.LeavesAdjoint(start, length * blocks, leafRoots.Start + 2 * first);
            else
                passes.Leaves(start, length * blocks, leafRoots.Start + 2 * first);
            return;
        }

        // Quartering an even power of two would miss the leaves, so it is halved once, when it is in the cache.
        bool halves = length <= FitsFirstCache && BitOperations.Log2((nuint)length) % 2 == 0;
        int radix = halves ? 2 : Quarters;
        nint next = halves ? length >> 1 : length >> 2;
        double* roots = blockRoots.Start + RootDoubles * first;

        // The adjoint runs the smaller blocks before this pass, and the transform runs them after it.
        if (direction == FftDirection.Adjoint)
            Finish(data, next, first * radix, blocks * radix, direction);

        if (halves)
            passes.Radix2(start, length, blocks, roots, direction);
        else
            Radix4(start, length, blocks, next, roots, direction);

        if (direction == FftDirection.Forward)
            Finish(data, next, first * radix, blocks * radix, direction);
    }

    [MethodImpl(Simd.Inline)]
    private void Radix4(double* data, nint length, nint blocks, nint count, double* roots, FftDirection direction)
    {
        if (direction == FftDirection.Adjoint)
            passes.Radix4Adjoint(data, length, blocks, count, roots);
        else
            passes.Radix4(data, length, blocks, count, roots);
    }

    private enum Sharing
    {
        /// <summary>Each part finishes some of the blocks.</summary>
        Blocks,

        /// <summary>Each part does some of every block's butterflies, in one radix-4 pass.</summary>
        Butterflies,
    }

    private readonly struct Job(Fft fft, double* data, int blocks, Sharing sharing, FftDirection direction)
        : IParallelJob
    {
        public void Run(int part, int parts)
        {
            int length = fft.Length / blocks;
            if (sharing == Sharing.Blocks)
            {
                (int from, int to) = ThreadTeam.Share(blocks, part, parts, multiple: 1);
                fft.Finish(data, length, from, to - from, direction);
            }
            else
            {
                (int from, int to) = ThreadTeam.Share(length / Quarters, part, parts);
                fft.Radix4(data + 2 * from, length, blocks, to - from, fft.blockRoots.Start, direction);
            }
        }
    }
}
