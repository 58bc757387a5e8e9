using System.Numerics;

namespace L1Native;

/// <summary>
/// Builds the graph that adds up, at each position on a line, the rows whose intervals cover it. Intervals that share
/// an end are nested, so one running sum serves them all. Any other interval is cut at its roundest position, which it
/// shares with all of its scale that cross there. Runs of one scale never overlap, and make up a lane.
/// </summary>
internal sealed class IntervalSums
{
    /// <summary>The lane of the intervals that were not cut. The others are numbered by their scale's bit.</summary>
    private const int UncutLane = 31;

    private readonly List<Piece>[] lanes = [.. Enumerable.Range(0, UncutLane + 1).Select(_ => new List<Piece>())];
    private readonly List<int> sources = [];
    private readonly List<int> runEnds = [];
    private readonly List<(int Left, int Right)> gates = [];

    /// <summary>Adds a row that covers the positions from one up to an end. None may cross a border.</summary>
    public void Add(int row, int from, int end, int nextBorder)
    {
        if (end == nextBorder)
        {
            lanes[UncutLane].Add(new Piece(row, Anchor: end, Edge: from));
            return;
        }

        int scale = BitOperations.Log2((uint)(from ^ (end - 1)));
        int cut = ((from >> scale) | 1) << scale;
        if (from < cut)
            lanes[scale].Add(new Piece(row, Anchor: cut, Edge: from));
        if (end > cut)
            lanes[scale].Add(new Piece(row, Anchor: cut, Edge: end));
    }

    /// <summary>Takes the graph's fans, with positions in place of nodes.</summary>
    public SumGraph Build(int positions, List<SumGraph.Fan> fans)
    {
        // Merging the two smallest lanes first, as Huffman's code does, makes the fewest gates.
        var covers = new PriorityQueue<int[], int>();
        foreach (List<Piece> lane in lanes.Where(lane => lane.Count > 0))
            covers.Enqueue(AddRuns(lane, positions), lane.Count);

        int[] cover = [];
        while (covers.TryDequeue(out int[]? smallest, out int size))
        {
            cover = smallest;
            if (covers.TryDequeue(out int[]? other, out int otherSize))
                covers.Enqueue(Merge(cover, other), size + otherSize);
        }

        SumGraph.Fan[] onNodes = [.. fans.Select(fan => fan with { From = cover[fan.From], To = cover[fan.To] })];
        return new SumGraph([.. sources], [.. runEnds], [.. gates], onNodes);
    }

    /// <summary>Adds a lane's running sums, and returns the node that covers each position.</summary>
    private int[] AddRuns(List<Piece> lane, int positions)
    {
        Piece[] pieces = [.. lane];
        Array.Sort(Array.ConvertAll(pieces, piece => piece.LongestFirstInRun), pieces);

        int[] cover = new int[positions];
        for (int k = 0; k < pieces.Length; k++)
        {
            Piece piece = pieces[k];
            sources.Add(piece.Row);
            bool endsRun = k + 1 == pieces.Length || pieces[k + 1].Run != piece.Run;
            if (endsRun)
                runEnds.Add(sources.Count);

            int inner = endsRun ? piece.Anchor : pieces[k + 1].Edge;
            cover.AsSpan(Math.Min(piece.Edge, inner)..Math.Max(piece.Edge, inner)).Fill(sources.Count);
        }
        return cover;
    }

    /// <summary>Overwrites the first cover with the sum of both.</summary>
    private int[] Merge(int[] cover, int[] other)
    {
        for (int position = 0; position < cover.Length; position++)
        {
            (int left, int right) = (cover[position], other[position]);
            if (left == SumGraph.Zero || right == SumGraph.Zero)
            {
                cover[position] = Math.Max(left, right);
                continue;
            }

            if (gates.Count == 0 || gates[^1] != (left, right))
                gates.Add((left, right));
            cover[position] = sources.Count + gates.Count;
        }
        return cover;
    }

    /// <summary>A row covers the positions between an anchor, which its run shares, and its own edge.</summary>
    private readonly record struct Piece(int Row, int Anchor, int Edge)
    {
        public long Run => 2L * Anchor + (Edge > Anchor ? 1 : 0);

        public long LongestFirstInRun => Run * int.MaxValue - Math.Abs(Edge - Anchor);
    }
}
