using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// The working set's weighted Gram matrix, with the curvature of the penalty's smooth piece on its diagonal. It grows
/// and shrinks with the set, and keeps the entries that it has.
/// </summary>
internal abstract class GramMatrix(WorkingColumns columns) : ISymmetricRows
{
    /// <summary>Keeps the inverse of an empty column's curvature finite.</summary>
    private const double LeastCurvature = 1e-300;

    /// <summary>The diagonal without the penalty.</summary>
    private double[] ownDiagonal = [];
    private double[] diagonal = [];
    private double[] inverseDiagonal = [];

    /// <summary>How many columns the matrix has entries for.</summary>
    public int Known { get; private set; }

    public ReadOnlySpan<double> Diagonal => diagonal.AsSpan(0, Known);

    public ReadOnlySpan<double> InverseDiagonal => inverseDiagonal.AsSpan(0, Known);

    /// <summary>What following a move of every coordinate costs, in dense multiply-adds.</summary>
    public abstract double SweepCost { get; }

    /// <summary>Curvatures under this share of the diagonal are lost in the entries' rounding.</summary>
    public abstract double Precision { get; }

    protected WorkingColumns Columns => columns;

    /// <summary>Call it after changing the weights.</summary>
    public virtual void Forget() => Known = 0;

    /// <summary>Keeps the given positions, which ascend. Returns those of them that it has entries for.</summary>
    [MethodImpl(Simd.Hot)]
    public virtual ReadOnlySpan<int> Retain(ReadOnlySpan<int> positions)
    {
        positions = positions[..Vectors.CountBelow(positions, Known)];
        Vectors.Gather(positions, ownDiagonal, ownDiagonal);
        Vectors.Gather(positions, diagonal, diagonal);
        Known = positions.Length;
        return positions;
    }

    /// <summary>
    /// Adds the new columns' entries, and the penalty's curvature. Returns whether an old entry changed.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public bool Update(PenaltyTerms penalty)
    {
        int count = columns.Count;
        if (count > diagonal.Length)
        {
            Array.Resize(ref ownDiagonal, 2 * count);
            Array.Resize(ref diagonal, 2 * count);
            Array.Resize(ref inverseDiagonal, 2 * count);
        }

        if (count > Known)
            Extend(ownDiagonal.AsSpan(0, count));

        bool oldEntryChanged = false;
        for (int k = 0; k < count; k++)
        {
            double curvature = Math.Max(ownDiagonal[k], 0) + penalty.SmoothCurvature(k);
            if (k >= Known || curvature != diagonal[k])
                SetDiagonal(k, curvature);
            oldEntryChanged |= k < Known && curvature != diagonal[k];
            diagonal[k] = curvature;
            inverseDiagonal[k] = 1 / Math.Max(curvature, LeastCurvature);
        }

        Known = count;
        return oldEntryChanged;
    }

    /// <summary>A whole row, which is valid until the next is asked for.</summary>
    public abstract ReadOnlySpan<double> Row(int k);

    /// <summary>Writes the product with a vector whose only entries are the given ones.</summary>
    public abstract void Multiply(ReadOnlySpan<int> positions, ReadOnlySpan<double> values, Span<double> product);

    /// <summary>
    /// Adds a multiple of a column to a gradient, and returns what that cost. Some of the sum may be put off: until
    /// <see cref="Settle"/>, read the gradient through <see cref="Read"/>.
    /// </summary>
    public abstract double Follow(int k, double move, Span<double> gradient);

    public virtual double Read(int k, ReadOnlySpan<double> gradient) => gradient[k];

    public virtual void Settle(Span<double> gradient) { }

    /// <summary>Computes the columns from <see cref="Known"/> on, and writes their entries of the diagonal.</summary>
    protected abstract void Extend(Span<double> ownDiagonal);

    protected abstract void SetDiagonal(int k, double curvature);

    /// <summary>Replaces a known column's own curvature. The next update takes it up.</summary>
    protected void Revise(int k, double curvature)
    {
        ownDiagonal[k] = curvature;
        diagonal[k] = double.NaN;
    }
}
