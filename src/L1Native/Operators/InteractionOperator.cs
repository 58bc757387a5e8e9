namespace L1Native;

/// <summary>
/// A matrix whose columns are products of factors, row by row. Only the factors are stored, so it can stand for far
/// more entries than fit in memory. A fit can do with it all that it can with a stored matrix.
/// </summary>
public sealed class InteractionOperator : MatrixOperator
{
    /// <summary>Makes the matrix of some terms, side by side.</summary>
    /// <param name="terms">
    /// Each is a list of factors, and has a column for every way to take one column from each. These run through the
    /// factors of numbers and then through the categories, both in the order given, with the last changing fastest.
    /// </param>
    public InteractionOperator(IEnumerable<IReadOnlyList<InteractionFactor>> terms)
        : this(Layout.Of(terms)) { }

    private InteractionOperator(InteractionStore store)
        : base(store, StorageOrder.ColumnMajor) { }

    /// <summary>The memory that the factors take.</summary>
    public long FactorBytes => Store.Bytes;

    internal override MatrixOperator WithColumns(Dictionary<int, double[]> replacements) =>
        new InteractionOperator(((InteractionStore)Store).WithColumns(replacements));

    /// <summary>Numbers the factors' columns, and cuts the terms into strips.</summary>
    private sealed class Layout
    {
        private readonly List<ReadOnlyMemory<double>> numbers = [];
        private readonly List<double> centres = [];
        private readonly Dictionary<(InteractionFactor Factor, bool IsCentred), int> firstNumberOf = [];
        private readonly List<Strip> strips = [];
        private int? rows;
        private int columns;

        public static InteractionStore Of(IEnumerable<IReadOnlyList<InteractionFactor>> terms)
        {
            ArgumentNullException.ThrowIfNull(terms);
            var layout = new Layout();
            foreach (IReadOnlyList<InteractionFactor> term in terms)
            {
                ArgumentNullException.ThrowIfNull(term, nameof(terms));
                layout.Add(term, layout.CountColumns(term, nameof(terms)));
            }

            Require.That(layout.rows is not null, "There are no terms.");
            var factors = new DenseStore<double>(layout.numbers, layout.numbers.Count, layout.rows!.Value);
            return new InteractionStore(factors, [.. layout.centres], [.. layout.strips], layout.columns);
        }

        private int CountColumns(IReadOnlyList<InteractionFactor> term, string argument)
        {
            Require.That(term.Count > 0, "A term needs at least one factor.");
            double count = 1;
            foreach (InteractionFactor factor in term)
            {
                ArgumentNullException.ThrowIfNull(factor, argument);
                rows ??= factor.Rows;
                Require.Length(factor.Rows, rows.Value, "Each factor");
                count *= factor.Levels?.Count ?? factor.Numbers.Length;
            }

            Require.That(columns + count <= Array.MaxLength, "The terms have more columns than a vector can hold.");
            return (int)count;
        }

        private void Add(IReadOnlyList<InteractionFactor> term, int count)
        {
            Levels[] categories = [.. term.Select(factor => factor.Levels).OfType<Levels>()];
            InteractionFactor[] ofNumbers = [.. term.Where(factor => factor.Levels is null)];
            int end = columns + count;
            for (int choice = 0; columns < end; choice++)
            {
                strips.Add(new Strip(columns, Choose(ofNumbers, choice, areCentred: term.Count > 1), categories));
                columns += strips[^1].Cells;
            }
        }

        /// <summary>One column from each factor, as the digits of a number say.</summary>
        private int[] Choose(InteractionFactor[] factors, int choice, bool areCentred)
        {
            int[] chosen = new int[factors.Length];
            for (int k = factors.Length - 1; k >= 0; k--)
            {
                (choice, int column) = Math.DivRem(choice, factors[k].Numbers.Length);
                chosen[k] = FirstNumberOf(factors[k], areCentred) + column;
            }

            return chosen;
        }

        private int FirstNumberOf(InteractionFactor factor, bool isCentred)
        {
            if (firstNumberOf.TryAdd((factor, isCentred), numbers.Count))
            {
                numbers.AddRange(factor.Numbers);
                centres.AddRange(isCentred ? factor.Centres : new double[factor.Numbers.Length]);
            }

            return firstNumberOf[(factor, isCentred)];
        }
    }
}
