using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace L1Native.Kernels;

/// <summary>
/// The bins of a length 2^a 3^b 5^c, by the four-step FFT. The points fill a nearly square grid, row by row. Its
/// columns are transformed, each element is multiplied by a twiddle factor, and then its rows are transformed. Both
/// sweeps finish one strip of lines at a time, a line to a lane, so the work stays in one core's cache and no factor
/// need be a multiple of the vector width.
/// </summary>
internal sealed unsafe class MixedRadixBins : DctBins
{
    /// <summary>The least share that repays handing it to another thread.</summary>
    private const int BinsPerThread = 32_768;

    private readonly FourierPasses passes = FourierPasses.Best;
    private readonly DctGrid grid;
    private readonly StripFft columnFft;
    private readonly StripFft rowFft;
    private readonly AlignedBuffer twiddles;

    public MixedRadixBins(int length)
        : this(new DctGrid(length, FourierPasses.Best.Width)) { }

    private MixedRadixBins(DctGrid grid)
        : base(grid.Samples, grid.PaddedRows * grid.PaddedColumns)
    {
        this.grid = grid;
        columnFft = new StripFft(grid.Rows);
        rowFft = new StripFft(grid.Columns);
        twiddles = TabulateTwiddles();
    }

    private enum Sweep
    {
        Columns,
        Rows,
        RowsAdjoint,
        ColumnsAdjoint,
    }

    public override void Analyze(double* x, double* bins)
    {
        Run(Sweep.Columns, x, bins);
        Run(Sweep.Rows, x, bins);
    }

    public override void Synthesize(double* bins, double* x)
    {
        Run(Sweep.RowsAdjoint, x, bins);
        Run(Sweep.ColumnsAdjoint, x, bins);
    }

    public override DctTap Tap(int row)
    {
        if (grid.IsPacked)
            return PackedTap(row, Position(row % grid.Points), Position((Length - row) % grid.Points));

        Complex weight = Phase(row, Length) * Scale(row, Length);
        int bin = Position(row);
        return new(Vector128.Create(weight.Real, -weight.Imaginary), default, bin, bin);
    }

    /// <summary>Which bin holds a frequency. The bins are the strips of rows, one after another.</summary>
    private int Position(int frequency)
    {
        int row = columnFft.Position(frequency % grid.Rows);
        int column = rowFft.Position(frequency / grid.Rows);
        int lane = row % passes.Width;
        return (row - lane) * grid.PaddedColumns + column * passes.Width + lane;
    }

    /// <summary>The twiddle factors, laid out like the transformed strips of columns, one after another.</summary>
    private AlignedBuffer TabulateTwiddles()
    {
        var table = new AlignedBuffer(2 * Count);
        Span<double> factors = table.Span;
        for (int column = 0; column < grid.Columns; column++)
        {
            int lane = column % passes.Width;
            int top = (column - lane) * grid.PaddedRows + lane;
            for (int frequency = 0; frequency < grid.Rows; frequency++)
            {
                Complex factor = StripFft.RootOfUnity(frequency * column, grid.Points);
                int at = passes.SplitIndex(top + columnFft.Position(frequency) * passes.Width);
                factors[at] = factor.Real;
                factors[at + passes.Width] = factor.Imaginary;
            }
        }

        return table;
    }

    private void Run(Sweep sweep, double* x, double* bins)
    {
        var job = new Job(this, sweep, x, bins);
        if (Count < 2 * BinsPerThread)
            job.Run(part: 0, parts: 1);
        else
            ThreadTeam.Run(ref job, ThreadTeam.PartsFor(Count, BinsPerThread));

        // The passes read the twiddle factors through pointers, which do not keep them alive.
        GC.KeepAlive(this);
    }

    [MethodImpl(Simd.Hot)]
    private void TransformColumns(double* x, double* bins, int part, int parts)
    {
        using var strip = new Scratch(2 * grid.PaddedRows * passes.Width);
        strip.Span.Clear();
        (int from, int to) = ThreadTeam.Share(grid.PaddedColumns / passes.Width, part, parts, multiple: 1);
        for (int turn = from; turn < to; turn++)
        {
            int column = FirstColumn(turn);
            passes.ReadStrip(x, strip.Start, grid, column);
            columnFft.Transform(strip.Start, FftDirection.Forward);
            passes.Twiddle(strip.Start, TwiddlesFrom(column), grid.PaddedRows * passes.Width, FftDirection.Forward);
            passes.TransposeStrip(strip.Start, bins, grid, column, FftDirection.Forward);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void TransformColumnsAdjoint(double* x, double* bins, int part, int parts)
    {
        using var strip = new Scratch(2 * grid.PaddedRows * passes.Width);
        (int from, int to) = ThreadTeam.Share(grid.PaddedColumns / passes.Width, part, parts, multiple: 1);
        for (int turn = from; turn < to; turn++)
        {
            int column = FirstColumn(turn);
            passes.TransposeStrip(strip.Start, bins, grid, column, FftDirection.Adjoint);
            passes.Twiddle(strip.Start, TwiddlesFrom(column), grid.PaddedRows * passes.Width, FftDirection.Adjoint);
            columnFft.Transform(strip.Start, FftDirection.Adjoint);
            passes.WriteStrip(x, strip.Start, grid, column);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void TransformRows(double* bins, int part, int parts, FftDirection direction)
    {
        (int from, int to) = ThreadTeam.Share(grid.PaddedRows, part, parts, multiple: passes.Width);
        for (int row = from; row < to; row += passes.Width)
        {
            double* strip = bins + 2 * row * grid.PaddedColumns;
            if (direction == FftDirection.Adjoint)
                passes.Pair(strip, grid.Columns * passes.Width, direction);

            rowFft.Transform(strip, direction);

            if (direction == FftDirection.Forward)
                passes.Pair(strip, grid.Columns * passes.Width, direction);
        }
    }

    /// <summary>
    /// Strips of columns are taken from the left and the right in turn, because those that mirror each other hold the
    /// even and the odd samples of the same cache lines.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    private int FirstColumn(int turn)
    {
        int inset = turn / 2 * passes.Width;
        return turn % 2 == 0 ? inset : grid.PaddedColumns - passes.Width - inset;
    }

    [MethodImpl(Simd.Inline)]
    private double* TwiddlesFrom(int column) => twiddles.Start + 2 * column * grid.PaddedRows;

    private readonly struct Job(MixedRadixBins owner, Sweep sweep, double* x, double* bins) : IParallelJob
    {
        public void Run(int part, int parts)
        {
            if (sweep == Sweep.Columns)
                owner.TransformColumns(x, bins, part, parts);
            else if (sweep == Sweep.Rows)
                owner.TransformRows(bins, part, parts, FftDirection.Forward);
            else if (sweep == Sweep.RowsAdjoint)
                owner.TransformRows(bins, part, parts, FftDirection.Adjoint);
            else
                owner.TransformColumnsAdjoint(x, bins, part, parts);
        }
    }
}
