namespace L1Native;

/// <summary>
/// Where the last few runs began. The moves between them predict the next along a path, and hold the directions that
/// sweeps are slowest in.
/// </summary>
internal sealed class PathHistory(CompositeObjective objective, WorkingSet set)
{
    /// <summary>Two moves along a path give its slope and its bend.</summary>
    private const int KeptStarts = 3;

    /// <summary>The newest is last.</summary>
    private readonly List<Point> starts = [];

    private ColumnSubset? outsiders;

    public void Record()
    {
        Point start =
            starts.Count == KeptStarts
                ? starts[0]
                : new(BufferPool.Zeros<double>(objective.Dimension), BufferPool.Zeros<double>(objective.Z.Length));
        objective.X.CopyTo(start.X, 0);
        objective.Z.CopyTo(start.Z, 0);
        starts.Remove(start);
        starts.Add(start);
    }

    /// <summary>
    /// Makes the moves from each start to the next, and from the last to here, the subspace's directions.
    /// </summary>
    public void Seed(Subspace subspace, Descent descent)
    {
        subspace.Clear();
        using var move = new Scratch(objective.Dimension);
        using var deltaEta = new Scratch(objective.Z.Length);
        for (int k = 0; k < starts.Count; k++)
        {
            Point end = k + 1 < starts.Count ? starts[k + 1] : new(objective.X, objective.Z);
            if (Vectors.Subtract(end.X, starts[k].X, move.Span) == 0)
                continue;

            Direction direction = subspace.Open();
            Vectors.Gather(set.Indices, move.Span, direction.Move);
            Vectors.Subtract(end.Z, starts[k].Z, deltaEta.Span);
            LeaveOutOutsiders(move.Span, deltaEta.Span);
            descent.SetImage(deltaEta.Span, direction);
            descent.SetSlopes(direction);
        }
    }

    /// <summary>
    /// Writes the set's share of the move that led to this run's start, unless the run has left that.
    /// </summary>
    public bool TryWriteLastMove(Span<double> move)
    {
        if (starts.Count < 2 || !objective.X.AsSpan().SequenceEqual(starts[^1].X))
            return false;

        using var earlier = new Scratch(move.Length);
        Vectors.Gather(set.Indices, starts[^2].X, earlier.Span);
        Vectors.Gather(set.Indices, objective.X, move);
        return Vectors.Subtract(move, earlier.Span, move) > 0;
    }

    /// <summary>Takes the columns that have left the set out of a move's image. It overwrites the move.</summary>
    private void LeaveOutOutsiders(Span<double> move, Span<double> deltaEta)
    {
        foreach (int j in set.Indices)
            move[j] = 0;

        using var room = Scratch.ForIndices(move.Length);
        ReadOnlySpan<int> left = room.Indices[..Vectors.ListNonzeros(move, room.Indices)];
        if (left.IsEmpty)
            return;

        using var image = new Scratch(deltaEta.Length);
        outsiders ??= objective.NewSubset(left.Length);
        outsiders.Select(left);
        Vectors.Gather(left, move, move);
        outsiders.Apply(move, image.Span);
        Vectors.AddScaled(-1, image.Span, deltaEta);
    }

    private readonly record struct Point(double[] X, double[] Z);
}
