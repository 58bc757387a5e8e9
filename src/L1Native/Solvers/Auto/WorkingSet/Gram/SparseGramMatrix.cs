using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace L1Native;

/// <summary>
/// The Gram matrix of sparse columns, as the pairs that share a row. The columns are stored entries B plus constants c.
/// With the sums u = B'w and the total weight t, the matrix is B'WB + u c' + c (u + t c)', so centring fills nothing
/// in. B'WB is kept in single precision, with each row and column divided by its norm.
/// </summary>
internal sealed class SparseGramMatrix(WorkingColumns columns, double[] weights) : GramMatrix(columns)
{
    /// <summary>An entry that is reached through an index costs this many dense ones.</summary>
    private const double CostPerEntry = 2.5;

    /// <summary>The new rows are computed so many at a time, in dense form, and then summed over the ranks.</summary>
    private const int StripHeight = 32;

    /// <summary>The least share of a strip that repays another thread for packing it.</summary>
    private const double EntriesPerThread = 5000;

    /// <summary>
    /// Entries keep the rounding of their first size, so a column's square may fall only to this share.
    /// </summary>
    private const double LeastSquareShare = 1e-3;

    private readonly SetRows rows = new(columns, weights);

    /// <summary>Each row before its diagonal entry, and after it.</summary>
    private readonly GrowingLines before = new();
    private readonly GrowingLines after = new();

    private double[] norms = [];
    private double[] inverseListedNorms = [];
    private double[] squares = [];
    private double[] sums = [];
    private double[] constants = [];

    /// <summary>The diagonal, less the share of the constants.</summary>
    private double[] storedDiagonal = [];
    private double[] row = [];
    private double totalWeight;

    // A gradient still lacks the norms times this sum, and these multiples of u and c.
    private PendingSum pending = new(capacity: 0);
    private double ofSums;
    private double ofConstants;

    public double Entries { get; private set; }

    public override double SweepCost => CostPerEntry * Entries;

    public override double Precision => 3e-7;

    public override void Forget()
    {
        base.Forget();
        before.Clear();
        after.Clear();
    }

    public override ReadOnlySpan<int> Retain(ReadOnlySpan<int> positions)
    {
        using var memory = Scratch.ForIndices(Columns.Count);
        Span<int> renamed = memory.Indices[..Columns.Count];
        renamed.Fill(-1);
        for (int k = 0; k < positions.Length; k++)
            renamed[positions[k]] = k;

        rows.Retain(positions[..Vectors.CountBelow(positions, rows.Columns)], renamed);
        positions = base.Retain(positions);
        foreach (GrowingLines half in (ReadOnlySpan<GrowingLines>)[before, after])
        {
            half.RetainLines(positions);
            half.Rename(renamed);
        }

        foreach (
            double[] list in (ReadOnlySpan<double[]>)
                [norms, inverseListedNorms, squares, sums, constants, storedDiagonal]
        )
            Vectors.Gather(positions, list, list);
        CountEntries(Known);
        return positions;
    }

    public override ReadOnlySpan<double> Row(int k)
    {
        Multiply([k], [1], row.AsSpan(0, Known));
        return row.AsSpan(0, Known);
    }

    [MethodImpl(Simd.Hot)]
    public override void Multiply(ReadOnlySpan<int> positions, ReadOnlySpan<double> values, Span<double> product)
    {
        product.Clear();
        for (int i = 0; i < positions.Length; i++)
            Interruption.CountEntries((long)Follow(positions[i], values[i], product));
        Settle(product);
    }

    [MethodImpl(Simd.Hot)]
    public override double Follow(int k, double move, Span<double> gradient)
    {
        double size = move * norms[k];
        if (pending.IsTooFineFor(size))
            pending.MoveInto(gradient, norms.AsSpan(0, Known));

        pending.Add(size, before[k]);
        pending.Add(size, after[k]);

        gradient[k] += move * storedDiagonal[k];
        ofSums += move * constants[k];
        ofConstants += move * (sums[k] + totalWeight * constants[k]);
        return CostPerEntry * (before[k].Length + after[k].Length + 1);
    }

    [MethodImpl(Simd.Hot)]
    public override double Read(int k, ReadOnlySpan<double> gradient) =>
        gradient[k] + norms[k] * pending[k] + ofSums * sums[k] + ofConstants * constants[k];

    public override void Settle(Span<double> gradient)
    {
        pending.MoveInto(gradient, norms.AsSpan(0, Known));
        Vectors.AddScaled(ofSums, sums.AsSpan(0, Known), gradient);
        Vectors.AddScaled(ofConstants, constants.AsSpan(0, Known), gradient);
        ofSums = 0;
        ofConstants = 0;
    }

    /// <summary>
    /// Follows a change in a few rows' weights, which is a multiple of the given one. False if that leaves the entries
    /// too rough.
    /// </summary>
    public bool TryReweigh(ReadOnlySpan<float> changes, double changeUnit)
    {
        totalWeight = Vectors.Sum(weights);
        var job = new ReweighJob(this, changes, changeUnit);
        ThreadTeam.Run(ref job, ThreadTeam.PartsFor(Entries, SparseStore.EntriesPerThread));

        for (int k = 0; k < Known; k++)
        {
            if (squares[k] < LeastSquareShare * norms[k] * norms[k])
                return false;
        }
        return true;
    }

    protected override void Extend(Span<double> ownDiagonal)
    {
        int count = ownDiagonal.Length;
        if (count > sums.Length)
            Grow(2 * count);
        if (Known == 0)
            totalWeight = Columns.Rows.Sum(weights);

        rows.Extend();
        before.AddLinesUpTo(count);
        for (int from = Known; from < count; from += StripHeight)
            AddStrip(from, Math.Min(from + StripHeight, count));
        Mirror.Extend(before, firstNew: Known, after);
        CountEntries(count);

        for (int k = Known; k < count; k++)
            ownDiagonal[k] = squares[k] + ShareOfConstant(k);
    }

    protected override void SetDiagonal(int k, double curvature) => storedDiagonal[k] = curvature - ShareOfConstant(k);

    private double ShareOfConstant(int k) => constants[k] * (2 * sums[k] + totalWeight * constants[k]);

    /// <summary>Adds some rows, as far as the diagonal.</summary>
    [MethodImpl(Simd.Hot)]
    private void AddStrip(int from, int to)
    {
        int stride = Tiles.RoundUp(to, CacheLine.Doubles);
        using var strip = new Scratch((to - from) * stride);
        rows.Multiply(from, to, strip.Span, stride, sums.AsSpan(from..to));
        Columns.Rows.Total(strip.Span);
        Columns.Rows.Total(sums.AsSpan(from..to));

        for (int k = from; k < to; k++)
            Measure(k, listedSquare: strip.Span[(k - from) * stride + k]);

        var job = new PackJob(this, from, to, strip.Span);
        ThreadTeam.Run(ref job, Math.Min(to - from, ThreadTeam.PartsFor(strip.Span.Length, EntriesPerThread)));
    }

    private void Measure(int k, double listedSquare)
    {
        double norm = Math.Sqrt(listedSquare);
        inverseListedNorms[k] = norm > 0 ? 1 / norm : 0;
        norms[k] = rows.Unit(k) * norm;
        squares[k] = norms[k] * norms[k];
        sums[k] *= rows.Unit(k);
        constants[k] = rows.Constant(k);
    }

    /// <summary>Stores a column's products with those before it, given in the units of the listed entries.</summary>
    [MethodImpl(Simd.Hot)]
    private void Pack(int k, ReadOnlySpan<double> products)
    {
        using var memory = Scratch.ForIndices(k);
        ReadOnlySpan<int> partners = memory.Indices[..Vectors.ListNonzeros(products[..k], memory.Indices)];
        Span<Entry> line = before.Allot(k, partners.Length);
        for (int e = 0; e < line.Length; e++)
        {
            int j = partners[e];
            line[e] = new(j, (float)(products[j] * inverseListedNorms[k] * inverseListedNorms[j]));
        }
    }

    [MethodImpl(Simd.Hot)]
    private void ReweighRow(int k, ReadOnlySpan<float> changes, double changeUnit, Span<float> products)
    {
        products.Clear();
        double sum = rows.MultiplyFewRows(k, changes, products);
        double square = changeUnit * products[k] * rows.Unit(k) * rows.Unit(k);
        squares[k] += square;
        sums[k] += changeUnit * sum * rows.Unit(k);
        Revise(k, squares[k] + ShareOfConstant(k));
        if (square == 0 && sum == 0)
            return;

        double scale = changeUnit * inverseListedNorms[k];
        foreach (GrowingLines half in (ReadOnlySpan<GrowingLines>)[before, after])
        {
            foreach (ref Entry entry in half[k])
            {
                double change = products[entry.Index] * inverseListedNorms[entry.Index] * scale;
                entry = new(entry.Index, entry.Value + (float)change);
            }
        }
    }

    private void CountEntries(int count)
    {
        Entries = count;
        for (int k = 0; k < count; k++)
            Entries += 2 * before[k].Length;
    }

    private void Grow(int capacity)
    {
        Array.Resize(ref norms, capacity);
        Array.Resize(ref inverseListedNorms, capacity);
        Array.Resize(ref squares, capacity);
        Array.Resize(ref sums, capacity);
        Array.Resize(ref constants, capacity);
        Array.Resize(ref storedDiagonal, capacity);
        row = new double[capacity];
        pending = new PendingSum(capacity);
    }

    private readonly ref struct PackJob(SparseGramMatrix owner, int from, int to, ReadOnlySpan<double> strip)
        : IParallelJob
    {
        private readonly ReadOnlySpan<double> strip = strip;

        public void Run(int part, int parts)
        {
            int stride = strip.Length / (to - from);
            for (int k = from + part; k < to; k += parts)
                owner.Pack(k, strip[((k - from) * stride)..]);
        }
    }

    /// <summary>Parts take runs of rows in turn, since long ones tend to lie together.</summary>
    private readonly ref struct ReweighJob(SparseGramMatrix owner, ReadOnlySpan<float> changes, double changeUnit)
        : IParallelJob
    {
        private readonly ReadOnlySpan<float> changes = changes;

        public void Run(int part, int parts)
        {
            using var memory = Scratch.ForIndices(owner.Known);
            Span<float> products = MemoryMarshal.Cast<int, float>(memory.Indices)[..owner.Known];
            for (int start = part * CacheLine.Doubles; start < owner.Known; start += parts * CacheLine.Doubles)
            {
                for (int k = start; k < Math.Min(start + CacheLine.Doubles, owner.Known); k++)
                    owner.ReweighRow(k, changes, changeUnit, products);
            }
        }
    }
}
