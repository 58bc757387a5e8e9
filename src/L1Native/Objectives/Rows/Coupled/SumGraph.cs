using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// Forms many overlapping sums of the rows' values in linear time. It never subtracts, so a small sum keeps its digits
/// beside a huge one. Node 0 holds 0. Then come the running sums, each of which adds a row to the node before it, and
/// then the gates, each of which adds two earlier nodes. The last gates are the sums.
/// </summary>
/// <param name="sources">The row of each running sum.</param>
/// <param name="gates">The two nodes of each gate.</param>
/// <param name="ownFactors">For each node after the first, what its two operands are multiplied by.</param>
/// <param name="outputs">The number of sums.</param>
internal sealed class SumGraph(int[] sources, (int Left, int Right)[] gates, double[] ownFactors, int outputs)
{
    public const int Zero = 0;

    /// <summary>The factors under which the rows' values are all in one unit.</summary>
    public ReadOnlySpan<double> Factors => ownFactors;

    private int FirstGate => 1 + sources.Length;

    private int Nodes => FirstGate + gates.Length;

    [MethodImpl(Simd.Hot)]
    public void Sum(ReadOnlySpan<double> values, ReadOnlySpan<double> factors, Span<double> sums)
    {
        using var memory = new Scratch(Nodes);
        Span<double> nodes = memory.Span;
        nodes[Zero] = 0;
        int[] rows = sources;
        double running = 0;
        for (int k = 0; k < rows.Length; k++)
        {
            running = double.MultiplyAddEstimate(running, factors[2 * k], factors[2 * k + 1] * values[rows[k]]);
            nodes[k + 1] = running;
        }

        int node = FirstGate;
        foreach ((int left, int right) in gates)
        {
            nodes[node] = factors[2 * node - 2] * nodes[left] + factors[2 * node - 1] * nodes[right];
            node++;
        }
        nodes[^outputs..].CopyTo(sums);
    }

    /// <summary>The transpose of <see cref="Sum"/>: each row totals the amounts of the sums that it is in.</summary>
    [MethodImpl(Simd.Hot)]
    public void Spread(ReadOnlySpan<double> amounts, ReadOnlySpan<double> factors, Span<double> totals)
    {
        using var memory = new Scratch(Nodes);
        Span<double> nodes = memory.Span;
        nodes[..^outputs].Clear();
        amounts.CopyTo(nodes[^outputs..]);
        int firstGate = FirstGate;
        ReadOnlySpan<(int Left, int Right)> operands = gates;
        for (int node = nodes.Length - 1; node >= firstGate; node--)
        {
            (int left, int right) = operands[node - firstGate];
            double amount = nodes[node];
            nodes[left] += factors[2 * node - 2] * amount;
            nodes[right] += factors[2 * node - 1] * amount;
        }

        totals.Clear();
        int[] rows = sources;
        double running = 0;
        double kept = 0;
        for (int k = rows.Length - 1; k >= 0; k--)
        {
            running = double.MultiplyAddEstimate(running, kept, nodes[k + 1]);
            totals[rows[k]] += factors[2 * k + 1] * running;
            kept = factors[2 * k];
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
        for (int node = 1; node < levels.Length; node++)
        {
            (double left, double right) = OperandsOf(node, values, levels);
            levels[node] = Math.Max(left, right);
            if (factors.IsEmpty)
                continue;

            factors[2 * node - 2] = ownFactors[2 * node - 2] * Math.Exp(left - levels[node]);
            factors[2 * node - 1] = ownFactors[2 * node - 1] * Math.Exp(right - levels[node]);
        }
        levels[^outputs..].CopyTo(highest);
    }

    private (double Left, double Right) OperandsOf(int node, ReadOnlySpan<double> values, ReadOnlySpan<double> nodes)
    {
        if (node >= FirstGate)
            return (nodes[gates[node - FirstGate].Left], nodes[gates[node - FirstGate].Right]);

        bool startsRun = ownFactors[2 * node - 2] == 0;
        return (nodes[startsRun ? Zero : node - 1], values[sources[node - 1]]);
    }
}
