using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// Forms many overlapping sums of the rows' values in linear time. It never subtracts, so a small sum keeps its digits
/// beside a huge one. Node 0 holds 0. Then come runs, in which each node adds a row to the node before it, and then
/// gates, each of which adds two earlier nodes. The sums are read off fans.
/// </summary>
/// <remarks>
/// Values that lie too far apart to share a unit take factors, by which each node and then each fan multiplies its two
/// operands. An empty list stands for factors of 1.
/// </remarks>
/// <param name="sources">The row of each node in the runs.</param>
/// <param name="runEnds">The place among those at which each run ends.</param>
/// <param name="gates">The two nodes of each gate.</param>
/// <param name="fans">Each gives so many sums, in equal steps from one node towards another.</param>
internal sealed class SumGraph(int[] sources, int[] runEnds, (int Left, int Right)[] gates, SumGraph.Fan[] fans)
{
    public const int Zero = 0;

    public int FactorCount => 2 * (Nodes + fans.Length);

    private int FirstGate => 1 + sources.Length;

    private int Nodes => FirstGate + gates.Length;

    [MethodImpl(Simd.Hot)]
    public void Sum(ReadOnlySpan<double> values, ReadOnlySpan<double> factors, Span<double> sums)
    {
        using var memory = new Scratch(Nodes);
        Span<double> nodes = memory.Span;
        nodes[Zero] = 0;
        int[] rows = sources;
        int node = 1;
        foreach (int end in runEnds)
        {
            for (double running = 0; node <= end; node++)
            {
                (double kept, double added) = Scale(running, values[rows[node - 1]], factors, node);
                running = kept + added;
                nodes[node] = running;
            }
        }

        foreach ((int left, int right) in gates)
        {
            (double first, double second) = Scale(nodes[left], nodes[right], factors, node);
            nodes[node++] = first + second;
        }

        int at = 0;
        foreach (Fan fan in fans)
        {
            (double from, double to) = Scale(nodes[fan.From], nodes[fan.To], factors, node++);
            for (int step = 0; step < fan.Count; step++)
                sums[at++] = double.Lerp(from, to, step * fan.Stride);
        }
    }

    /// <summary>The transpose of <see cref="Sum"/>: each row totals the amounts of the sums that it is in.</summary>
    [MethodImpl(Simd.Hot)]
    public void Spread(ReadOnlySpan<double> amounts, ReadOnlySpan<double> factors, Span<double> totals)
    {
        using var memory = new Scratch(Nodes);
        Span<double> nodes = memory.Span;
        SpreadToRuns(amounts, factors, nodes);

        totals.Clear();
        int[] rows = sources;
        int node = rows.Length;
        for (int run = runEnds.Length - 1; run >= 0; run--)
        {
            int start = run == 0 ? 0 : runEnds[run - 1];
            for (double running = 0; node > start; node--)
            {
                double amount = running + nodes[node];
                (running, double taken) = Scale(amount, amount, factors, node);
                totals[rows[node - 1]] += taken;
            }
        }
    }

    /// <summary>
    /// Finds the highest value in each sum. If there is room for factors, it writes those under which
    /// <see cref="Sum"/> takes each row in units of the exponential of its value, and gives each sum in units of the
    /// exponential of its highest.
    /// </summary>
    public void FindHighest(ReadOnlySpan<double> values, Span<double> highest, Span<double> factors = default)
    {
        using var memory = new Scratch(Nodes);
        Span<double> levels = memory.Span;
        levels[Zero] = double.NegativeInfinity;
        int node = 1;
        foreach (int end in runEnds)
        {
            for (int before = Zero; node <= end; before = node++)
                levels[node] = Level(levels[before], values[sources[node - 1]], factors, node);
        }

        foreach ((int left, int right) in gates)
        {
            levels[node] = Level(levels[left], levels[right], factors, node);
            node++;
        }

        int at = 0;
        foreach (Fan fan in fans)
        {
            highest.Slice(at, fan.Count).Fill(Level(levels[fan.From], levels[fan.To], factors, node++));
            at += fan.Count;
        }
    }

    [MethodImpl(Simd.Inline)]
    private static (double, double) Scale(double left, double right, ReadOnlySpan<double> factors, int node) =>
        factors.IsEmpty ? (left, right) : (factors[2 * node] * left, factors[2 * node + 1] * right);

    private static double Level(double left, double right, Span<double> factors, int node)
    {
        double level = Math.Max(left, right);
        if (factors.IsEmpty)
            return level;

        factors[2 * node] = Math.Exp(left - level);
        factors[2 * node + 1] = Math.Exp(right - level);
        return level;
    }

    /// <summary>Passes the amounts back through the fans and the gates.</summary>
    [MethodImpl(Simd.Hot)]
    private void SpreadToRuns(ReadOnlySpan<double> amounts, ReadOnlySpan<double> factors, Span<double> nodes)
    {
        nodes.Clear();
        int at = 0;
        int node = nodes.Length;
        foreach (Fan fan in fans)
        {
            double from = 0;
            double to = 0;
            for (int step = 0; step < fan.Count; step++, at++)
            {
                from += (1 - step * fan.Stride) * amounts[at];
                to += step * fan.Stride * amounts[at];
            }

            (from, to) = Scale(from, to, factors, node++);
            nodes[fan.From] += from;
            nodes[fan.To] += to;
        }

        int firstGate = FirstGate;
        for (node = nodes.Length - 1; node >= firstGate; node--)
        {
            (int left, int right) = gates[node - firstGate];
            (double first, double second) = Scale(nodes[node], nodes[node], factors, node);
            nodes[left] += first;
            nodes[right] += second;
        }
    }

    public readonly record struct Fan(int From, int To, int Count)
    {
        public double Stride { get; } = 1.0 / Count;
    }
}
