using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace L1Native;

/// <summary>
/// The last few directions that descent has taken. Sweeps crawl along a few directions of low curvature, which these
/// soon span, so minimising over them does for the sweeps what conjugate gradients do for plain gradient steps.
/// Their images are kept, so that this reads almost no column.
/// </summary>
internal sealed class Subspace(CompactColumns columns, int rows, int depth, bool carriesSteps)
{
    /// <summary>
    /// The stretch of the diagonal, above the images' rounding, that lets nearly parallel directions factor.
    /// </summary>
    private const double Jitter = 1e-5;

    /// <summary>A step that fails because of the kinks on its way is cut by this factor, a few times.</summary>
    private const double Shortening = 3;
    private const int MaxTrials = 3;

    /// <summary>Inner products take the images a piece at a time, so that all of them stay in the cache.</summary>
    private const int PieceLength = 2048;

    private readonly List<Direction> directions = [];
    private readonly Stack<Direction> spares = [];
    private readonly CholeskyFactor factor = new();
    private int[] positions = [];

    public void Clear()
    {
        foreach (Direction direction in directions)
            spares.Push(direction);
        directions.Clear();
    }

    /// <summary>Adds a direction of zeros in place of the oldest, for the caller to fill.</summary>
    public Direction Open(int count)
    {
        if (directions.Count == depth)
        {
            spares.Push(directions[0]);
            directions.RemoveAt(0);
        }

        Direction direction = spares.Count > 0 ? spares.Pop() : new Direction(rows);
        direction.Retain([]);
        direction.Extend(count);
        direction.Image.Clear();
        directions.Add(direction);
        return direction;
    }

    public Direction? Newest => directions.Count > 0 ? directions[^1] : null;

    /// <summary>Follows a working set that has grown.</summary>
    public void Extend(int count)
    {
        foreach (Direction direction in directions)
            direction.Extend(count);
        if (positions.Length < count)
            positions = new int[count + count / 2];
    }

    /// <summary>Follows new row weights.</summary>
    public void Reweigh(ReadOnlySpan<float> imageFactors)
    {
        foreach (Direction direction in directions)
            FloatVectors.Multiply(imageFactors, direction.Image);
    }

    /// <summary>Follows the working set when only the given positions of so many are kept.</summary>
    public void Retain(ReadOnlySpan<int> kept, int count, long mostWords)
    {
        Extend(count);
        int dismissed = 0;
        for (int k = 0, next = 0; k < count; k++)
        {
            if (next < kept.Length && kept[next] == k)
                next++;
            else if (IsMovedAt(k))
                positions[dismissed++] = k;
        }

        TakeOut(positions.AsSpan(0, dismissed), mostWords);
        foreach (Direction direction in directions)
            direction.Retain(kept);
    }

    /// <summary>
    /// Moves the point to the model's minimum over the directions, as far as kinks allow. Coordinates that have met
    /// a kink must be taken out of the images, and this gives up where that would read more than so many words.
    /// </summary>
    public void Minimise(DescentPoint point, long mostWords)
    {
        TakeOut(ListLeavers(point.Model), mostWords);
        if (directions.Count == 0)
            return;

        using var gradient = new Scratch(point.Model.Count);
        point.GradientWithoutImage(gradient.Span);
        Span<double> shares = stackalloc double[directions.Count];
        if (!TryFindShares(point, gradient.Span, shares))
            return;

        for (int trial = 0; trial < MaxTrials && !TryStep(point, gradient.Span, shares, mostWords); trial++)
            Vectors.Scale(1 / Shortening, shares, shares);
    }

    [MethodImpl(Simd.Inline)]
    private bool IsMovedAt(int k)
    {
        for (int i = 0; i < directions.Count; i++)
        {
            if (directions[i].Move[k] != 0)
                return true;
        }

        return false;
    }

    /// <summary>The coordinates that sit on a kink, but that some direction moves.</summary>
    [MethodImpl(Simd.Hot)]
    private ReadOnlySpan<int> ListLeavers(Subproblem model)
    {
        using var sizes = new Scratch(model.Count);
        sizes.Span.Clear();
        foreach (Direction direction in directions)
            Vectors.AddProduct(1, direction.Move, direction.Move, sizes.Span);

        ReadOnlySpan<double> x = model.X;
        PenaltyTerms penalty = model.Penalty.Terms;
        int count = 0;
        for (int k = 0; k < x.Length; k++)
        {
            positions[count] = k;
            count += penalty.IsAtKink(k, x[k]) & sizes.Span[k] != 0 ? 1 : 0;
        }

        return positions.AsSpan(0, count);
    }

    /// <summary>Stops the directions from moving some coordinates, or forgets them where that costs too much.</summary>
    [MethodImpl(Simd.Hot)]
    private void TakeOut(ReadOnlySpan<int> leavers, long mostWords)
    {
        if (leavers.IsEmpty)
            return;

        if (WordsOf(leavers) * directions.Count > mostWords)
        {
            Clear();
            return;
        }

        foreach (Direction direction in directions)
        {
            Span<double> move = direction.Move;
            columns.AddColumns(leavers, move, -1, direction.Image);
            foreach (int k in leavers)
                move[k] = 0;
        }
    }

    private long WordsOf(ReadOnlySpan<int> chosen)
    {
        long words = 0;
        foreach (int k in chosen)
            words += columns.At(k).Line.Words.Count;
        return words;
    }

    /// <summary>Solves Newton's equations in the subspace, where the model is quadratic up to the first kink.</summary>
    private bool TryFindShares(DescentPoint point, ReadOnlySpan<double> gradient, Span<double> shares)
    {
        int size = directions.Count;
        Span<double> hessian = stackalloc double[size * size];
        MultiplyImages(point.Image, hessian, shares);

        Penalty penalty = point.Model.Penalty;
        using var slopes = new Scratch(gradient.Length);
        penalty.Piece.Subgradients(point.Model.X, gradient, slopes.Span);
        Span<double> jitter = stackalloc double[size];
        for (int i = 0; i < size; i++)
        {
            Span<double> move = directions[i].Move;
            shares[i] = -(point.Unit * shares[i] + Vectors.Dot(slopes.Span, move));
            AddPenaltyCurvature(point.Model, i, hessian.Slice(i * size, size));
            jitter[i] = Jitter * hessian[i * size + i] + double.Epsilon;
        }

        factor.Clear();
        if (!factor.Extend(hessian, size, Identity.Order(size), jitter))
            return false;

        factor.Solve(shares);
        return true;
    }

    /// <summary>Adds the penalty's curvature between one direction and each from it on.</summary>
    private void AddPenaltyCurvature(Subproblem model, int first, Span<double> row)
    {
        if (!model.Penalty.Smooth.IsPresent && !model.Penalty.Piece.IsCurved)
            return;

        using var product = new Scratch(model.Count);
        product.Span.Clear();
        model.Penalty.AddHessianVector(model.X, directions[first].Move, product.Span);
        for (int j = first; j < row.Length; j++)
            row[j] += Vectors.Dot(product.Span, directions[j].Move);
    }

    /// <summary>The images' inner products with each other, in the upper triangle, and with the point's.</summary>
    [MethodImpl(Simd.Hot)]
    private void MultiplyImages(ReadOnlySpan<float> pointImage, Span<double> gram, Span<double> products)
    {
        int size = directions.Count;
        gram.Clear();
        products.Clear();
        for (int from = 0; from < pointImage.Length; from += PieceLength)
        {
            int length = Math.Min(PieceLength, pointImage.Length - from);
            for (int i = 0; i < size; i++)
            {
                ReadOnlySpan<float> piece = directions[i].Image.Slice(from, length);
                products[i] += FloatVectors.Dot(piece, pointImage[from..]);
                for (int j = i; j < size; j++)
                    gram[i * size + j] += FloatVectors.Dot(piece, directions[j].Image[from..]);
            }
        }
    }

    /// <summary>Takes the step with each coordinate stopped at its kink, if that lowers the model.</summary>
    private bool TryStep(DescentPoint point, ReadOnlySpan<double> gradient, ReadOnlySpan<double> shares, long mostWords)
    {
        Subproblem model = point.Model;
        using var move = new Scratch(model.Count);
        using var cuts = new Scratch(model.Count);
        move.Span.Clear();
        for (int i = 0; i < shares.Length; i++)
            Vectors.AddScaled(shares[i], directions[i].Move, move.Span);

        ReadOnlySpan<int> stopped = StopAtKinks(model, move.Span, cuts.Span);
        if (WordsOf(stopped) > mostWords)
            return false;

        using var memory = new Scratch(point.Image.Length / 2);
        Span<float> image = MemoryMarshal.Cast<double, float>(memory.Span);
        image.Clear();
        for (int i = 0; i < shares.Length; i++)
            FloatVectors.AddScaled(shares[i] / point.Unit, directions[i].Image, image);
        columns.AddColumns(stopped, cuts.Span, 1 / point.Unit, image);

        double ofImages =
            point.Unit * point.Unit * (FloatVectors.Dot(image, point.Image) + FloatVectors.Dot(image, image) / 2);
        double ofPenalty = model.Penalty.Smooth.Curvature(move.Span) / 2 + model.Penalty.Change(model.X, move.Span, 1);
        if (!(Vectors.Dot(gradient, move.Span) + ofImages + ofPenalty < 0))
            return false;

        model.Advance(move.Span);
        FloatVectors.AddScaled(1, image, point.Image);

        // The step joins the newest direction, which so carries the earlier ones on, as in conjugate gradients.
        if (carriesSteps)
        {
            Vectors.AddScaled(1 / point.Unit, move.Span, Newest!.Move);
            FloatVectors.AddScaled(1, image, Newest.Image);
        }

        return true;
    }

    /// <summary>Shortens the move's entries that would cross a kink, writes by how much, and lists them.</summary>
    private ReadOnlySpan<int> StopAtKinks(Subproblem model, Span<double> move, Span<double> cuts)
    {
        move.CopyTo(cuts);
        model.Penalty.Piece.StopAtKinks(model.X, move);
        Vectors.Subtract(move, cuts, cuts);
        return positions.AsSpan(0, Vectors.ListNonzeros(cuts, positions));
    }
}
