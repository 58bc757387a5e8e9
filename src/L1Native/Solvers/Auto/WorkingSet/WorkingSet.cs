using System.Runtime.InteropServices;

namespace L1Native;

/// <summary>
/// The columns that are being solved on. A multinomial objective has a <see cref="ModelSolver"/> for each class, and
/// any other has one. Vectors over the set, and over the rows, run through the classes in turn.
/// </summary>
internal sealed class WorkingSet
{
    /// <summary>What else a step does for each column costs as much as reading this many entries.</summary>
    private const double EntriesPerColumn = 20;

    private readonly List<int> indices = [];

    /// <summary>The objective's columns for each class.</summary>
    private readonly int width;

    public WorkingSet(SolveState state, CompositeObjective objective, ILinearOperator stored)
    {
        (ILinearOperator ofClass, int classes) = stored is StackedOperator stack
            ? (stack.Block, stack.Blocks)
            : (stored, 1);
        width = ofClass.Columns;
        Classes =
        [
            .. Enumerable.Range(0, classes).Select(place => new ModelSolver(state, objective, ofClass, place, classes)),
        ];
    }

    public ModelSolver[] Classes { get; }

    /// <summary>The set's places among the objective's columns.</summary>
    public ReadOnlySpan<int> Indices => CollectionsMarshal.AsSpan(indices);

    public int Count => indices.Count;

    /// <summary>The share of the matrix that a product with the set reads.</summary>
    public double ShareOfEntries { get; private set; }

    /// <summary>Whether descent could read the columns singly, however many joined.</summary>
    public bool CanGrowLarge => Classes[0].Columns.CanAllBeReadSingly;

    public bool HasGram => Array.Exists(Classes, solver => solver.HasGram);

    public bool CanBeSolved => Array.TrueForAll(Classes, solver => solver.CanSolve);

    /// <summary>Whether the products between the next models will read compact copies.</summary>
    public bool WillUseCopies => Array.TrueForAll(Classes, solver => solver.WillUseCopies);

    public bool Contains(int column) => Classes[column / width].Columns.Contains(column % width);

    /// <summary>Whether these columns could join only by a pass over a dense matrix that is stored by rows.</summary>
    public bool NeedsPassFor(ReadOnlySpan<int> joining)
    {
        foreach (int column in joining)
        {
            WorkingColumns columns = Classes[column / width].Columns;
            if (!columns.IsSparse && columns.LacksCopies([column % width]))
                return true;
        }
        return false;
    }

    /// <summary>
    /// Adds some of the objective's columns, and copies some more. It overwrites the lists, which ascend.
    /// </summary>
    public void Add(Span<int> joining, Span<int> reserves)
    {
        for (int place = 0; place < Classes.Length; place++)
        {
            Span<int> own = TakeBelow(ref joining, place * width, width);
            Span<int> ownReserves = TakeBelow(ref reserves, place * width, width);
            if (!own.IsEmpty)
                Classes[place].Columns.Add(own, ownReserves);
        }
        ListIndices();
    }

    /// <summary>Keeps only the given positions, where that pays. It overwrites the list, which ascends.</summary>
    public void Retain(Span<int> positions)
    {
        foreach (ModelSolver solver in Classes)
        {
            Span<int> own = TakeBelow(ref positions, solver.Places.Start.Value, solver.Columns.Count);
            if (Route.Dismisses(solver.Columns.Count - own.Length, solver.Columns.Count, solver.HasGram))
                solver.Retain(own);
        }
        ListIndices();
    }

    /// <summary>Writes X move, from the columns themselves.</summary>
    public void Apply(ReadOnlySpan<double> move, Span<double> image)
    {
        foreach (ModelSolver solver in Classes)
            solver.Columns.Apply(move[solver.Places], image[solver.Rows]);
    }

    /// <summary>Cuts off the leading items that lie in a range, and counts them from its start.</summary>
    private static Span<int> TakeBelow(scoped ref Span<int> items, int start, int length)
    {
        int count = 0;
        for (; count < items.Length && items[count] < start + length; count++)
            items[count] -= start;

        Span<int> taken = items[..count];
        items = items[count..];
        return taken;
    }

    private void ListIndices()
    {
        indices.Clear();
        double entries = 0;
        for (int place = 0; place < Classes.Length; place++)
        {
            WorkingColumns columns = Classes[place].Columns;
            Classes[place].Places = Count..(Count + columns.Count);
            entries += columns.Entries;
            foreach (int column in columns.Indices)
                indices.Add(place * width + column);
        }
        double whole = Classes.Length * (Classes[0].Columns.AllEntries + EntriesPerColumn * width);
        ShareOfEntries = (entries + EntriesPerColumn * Count) / whole;
    }
}
