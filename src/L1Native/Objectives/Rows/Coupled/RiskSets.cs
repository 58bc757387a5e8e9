namespace L1Native;

/// <summary>Who is at risk at each event, as <see cref="RiskSetBuilder"/> finds it.</summary>
internal sealed class RiskSets(int[] events, RiskSets.Term[] terms, double[] termWeights)
{
    /// <summary>The rows' weights, with 0 for each that is in no set.</summary>
    public required double[] Weights { get; init; }

    /// <summary>The weights, with 0 for each censored row.</summary>
    public required double[] EventWeights { get; init; }

    /// <summary>
    /// The terms of the likelihood: one for each event under Efron's rule, or for each time under Breslow's.
    /// </summary>
    public ReadOnlySpan<Term> Terms => terms;

    public ReadOnlySpan<double> TermWeights => termWeights;

    /// <summary>Adds up the rows' values over each term's risk set.</summary>
    public required SumGraph Sums { get; init; }

    /// <summary>The rows whose events a term shares with the others of its tie.</summary>
    public ReadOnlySpan<int> EventsOf(Term term) => events.AsSpan(term.First..term.End);

    /// <summary>One log of a risk set's total.</summary>
    /// <param name="First">The place among all events of the first that is tied here.</param>
    /// <param name="End">One past the last of them.</param>
    /// <param name="Gone">The share of each tied row that has left the risk set already.</param>
    public readonly record struct Term(int First, int End, double Gone);
}
