using System.Runtime.InteropServices;

namespace L1Native.IO;

/// <summary>
/// Multiplies an expression out into terms, as R does. Variables are numbered as they first appear, a term lists its
/// own in that order, and shorter terms come first.
/// </summary>
/// <param name="context">The read.</param>
/// <param name="columnOf">Finds the column that is mentioned.</param>
/// <param name="others">The columns that a dot stands for.</param>
internal sealed class TermExpander(ReadContext context, Func<Mention, int> columnOf, IReadOnlyList<int> others)
{
    /// <summary>A term may be formed in several ways, and each is work, so their total has a limit too.</summary>
    private const long MostTermsFormed = 4L * Limits.FormulaFeatures;

    private readonly OrderedDictionary<Variable, int> variables = [];
    private long termsFormed;

    /// <summary>The terms, and the variables that are left in any of them.</summary>
    public (Variable[] Variables, int[][] Terms) Run(Expression expression)
    {
        int[][] terms = [.. Expand(expression).OrderBy(term => term.Length)];
        int[] left = [.. terms.SelectMany(term => term).Distinct().Order()];
        foreach (int[] term in terms)
        {
            foreach (ref int variable in term.AsSpan())
                variable = Array.BinarySearch(left, variable);
        }

        return (Array.ConvertAll(left, variable => variables.GetAt(variable).Key), terms);
    }

    private List<int[]> Expand(Expression expression) =>
        expression switch
        {
            Mention mention => [TermOf(new Variable(columnOf(mention), mention.Call))],
            Dot => Distinct(others.Select(column => TermOf(new Variable(column, Call: null))), others.Count),
            Power power => Raise(Expand(power.Terms), power.Exponent),
            Chain { Rest: [('+' or '-', _), ..] } sum => Add(sum),
            Chain product => Multiply(product),
            _ => [],
        };

    private int[] TermOf(Variable variable)
    {
        variables.TryAdd(variable, variables.Count);
        return [variables[variable]];
    }

    private List<int[]> Add(Chain sum)
    {
        // Each term that is in the sum, with its turn.
        var turns = new Dictionary<int[], long>(TermComparer.Instance);
        foreach ((char symbol, Expression operand) in sum.Rest.Prepend(('+', sum.First)))
        {
            foreach (int[] term in Expand(operand))
            {
                Count(1);
                if (symbol == '+')
                    turns.TryAdd(term, termsFormed);
                else
                    turns.Remove(term);
            }
        }

        return [.. turns.OrderBy(entry => entry.Value).Select(entry => entry.Key)];
    }

    private List<int[]> Multiply(Chain product)
    {
        List<int[]> terms = Expand(product.First);
        foreach ((char symbol, Expression operand) in product.Rest)
        {
            List<int[]> right = Expand(operand);
            List<int[]> pairs = Pair(terms, right);
            terms = symbol == ':' ? pairs : Distinct([.. terms, .. right, .. pairs], terms.Count + right.Count);
        }

        return terms;
    }

    private List<int[]> Raise(List<int[]> terms, int exponent)
    {
        List<int[]> power = terms;
        for (int k = 1; k < exponent; k++)
            power = Pair(power, terms);
        return power;
    }

    private List<int[]> Pair(List<int[]> left, List<int[]> right) =>
        Distinct(left.SelectMany(_ => right, Union), (long)left.Count * right.Count);

    private List<int[]> Distinct(IEnumerable<int[]> terms, long work)
    {
        Count(work);
        return [.. terms.Distinct(TermComparer.Instance)];
    }

    /// <summary>A variable times itself is that variable.</summary>
    private int[] Union(int[] left, int[] right)
    {
        Span<int> both = stackalloc int[2 * Limits.Factors];
        left.CopyTo(both);
        int count = left.Length;
        foreach (int variable in right)
        {
            if (!left.Contains(variable))
                both[count++] = variable;
        }

        if (count > Limits.Factors)
            throw context.Fault(Invariant($"the formula has a product of more than {Limits.Factors} factors."));

        both[..count].Sort();
        return [.. both[..count]];
    }

    private void Count(long terms)
    {
        context.ThrowIfCancelled();
        termsFormed += terms;
        if (termsFormed > MostTermsFormed)
            throw context.Fault(
                Invariant($"the formula has too many terms. The limit is {Limits.FormulaFeatures} features.")
            );
    }

    private sealed class TermComparer : IEqualityComparer<int[]>
    {
        public static TermComparer Instance { get; } = new();

        public bool Equals(int[]? x, int[]? y) => x.AsSpan().SequenceEqual(y);

        public int GetHashCode(int[] term)
        {
            var hash = new HashCode();
            hash.AddBytes(MemoryMarshal.AsBytes(term.AsSpan()));
            return hash.ToHashCode();
        }
    }
}
