using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// Who is at risk at each event. The rows are listed from the latest time to the earliest, so every risk set is a
/// prefix of that list, and one running sum serves them all. Rows without weight are left out, and so are those that
/// are censored before the first event.
/// </summary>
internal sealed class RiskSets
{
    private readonly Term[] terms;

    /// <summary>Takes the times, their order from the latest to the earliest, and the rows' weights.</summary>
    public RiskSets(SurvivalTimes survival, int[] order, double[] weights, Ties ties)
    {
        (double[] times, bool[] isEvent) = survival;
        int[] weighted = Array.FindAll(order, row => weights[row] > 0);
        Rows = weighted[..(Array.FindLastIndex(weighted, row => isEvent[row]) + 1)];
        Weights = Array.ConvertAll(Rows, row => weights[row]);
        EventWeights = Array.ConvertAll(Rows, row => isEvent[row] ? weights[row] : 0);

        var found = new List<Term>();
        var termWeights = new List<double>();
        for (int first = 0, end; first < Rows.Length; first = end)
        {
            double time = times[Rows[first]];
            end = first + 1;
            if (!isEvent[Rows[first]])
                continue;

            while (end < Rows.Length && times[Rows[end]] == time)
                end++;
            int count = ties == Ties.Efron ? end - first : 1;
            double termWeight = Vectors.Sum(Weights.AsSpan(first..end)) / count;
            for (int gone = 0; gone < count; gone++)
            {
                found.Add(new Term(first, end, (double)gone / count));
                termWeights.Add(termWeight);
            }
        }

        terms = [.. found];
        TermWeights = [.. termWeights];
    }

    /// <summary>The rows, in the order that all the lists here follow.</summary>
    public int[] Rows { get; }

    public double[] Weights { get; }

    /// <summary>The weights, with 0 for each censored row.</summary>
    public double[] EventWeights { get; }

    /// <summary>
    /// The terms of the likelihood: one for each event under Efron's rule, or for each time under Breslow's.
    /// </summary>
    public ReadOnlySpan<Term> Terms => terms;

    public double[] TermWeights { get; }

    /// <summary>
    /// Takes from each value the highest so far, with tied events counted together. Each row's decay is the exponential
    /// of how far that level fell short before it.
    /// </summary>
    public void Level(Span<double> values, Span<double> decays)
    {
        double level = double.NegativeInfinity;
        int nextTerm = 0;
        for (int at = 0; at < values.Length; at++)
        {
            double highest = values[at];
            for (; nextTerm < terms.Length && terms[nextTerm].First == at; nextTerm++)
            {
                if (terms[nextTerm].Gone == 0)
                    highest = Vectors.Range(values[at..terms[nextTerm].End]).Highest;
            }

            decays[at] = Math.Exp(Math.Min(0, level - highest));
            level = Math.Max(level, highest);
            values[at] -= level;
        }
    }

    /// <summary>
    /// Adds up the rows' values over each term's risk set. Each row first scales the sum by its decay.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public void Sum(ReadOnlySpan<double> values, ReadOnlySpan<double> decays, Span<double> sums)
    {
        using var memory = new Scratch(Rows.Length + 1);
        Span<double> before = memory.Span;
        double running = 0;
        for (int at = 0; at < values.Length; at++)
        {
            before[at] = running;
            running = double.MultiplyAddEstimate(running, decays[at], values[at]);
        }

        before[^1] = running;
        for (int k = 0; k < terms.Length; k++)
        {
            (int first, int end, double gone) = terms[k];
            sums[k] = double.Lerp(before[end], decays[first] * before[first], gone);
        }
    }

    /// <summary>
    /// The transpose of <see cref="Sum"/>: adds up the terms' values over those that each row is at risk in.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public void Spread(ReadOnlySpan<double> values, ReadOnlySpan<double> decays, Span<double> totals)
    {
        using var memory = new Scratch(Rows.Length + 1);
        Span<double> arriving = memory.Span;
        arriving.Clear();
        for (int k = 0; k < terms.Length; k++)
        {
            (int first, int end, double gone) = terms[k];
            arriving[first] += decays[first] * gone * values[k];
            arriving[end] += (1 - gone) * values[k];
        }

        double running = arriving[^1];
        for (int at = Rows.Length - 1; at >= 0; at--)
        {
            totals[at] = running;
            running = double.MultiplyAddEstimate(running, decays[at], arriving[at]);
        }
    }

    /// <summary>
    /// The rows before <paramref name="End"/> are at risk, and those from <paramref name="First"/> on have the event.
    /// </summary>
    /// <param name="First">The first of the tied events.</param>
    /// <param name="End">One past the last of them.</param>
    /// <param name="Gone">The share of each tied row that has left the risk set already.</param>
    public readonly record struct Term(int First, int End, double Gone);
}
