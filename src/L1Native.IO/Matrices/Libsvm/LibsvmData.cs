using System.Runtime.InteropServices;

namespace L1Native.IO;

/// <summary>The rows of a libsvm file, with their indices as written: the base is settled afterwards.</summary>
internal sealed class LibsvmData : ParsedData
{
    private readonly StagedEntries entries = new();
    private readonly LibsvmIndexRange indices = new();

    private LibsvmData(ReadContext context)
        : base(context)
    {
        Lines = new LineMap();
        if (context.HoldsTarget || (context.ReadsOutcomes && context.Saved!.Columns.Count == 0))
            Target = new ValueColumn(context, name: null, context.TargetIsText, Lines);
    }

    public static LibsvmData Read(ReadContext context, TextSource text)
    {
        context.RequireNoColumnOptions();
        var data = new LibsvmData(context);
        new ChunkPipeline(text, () => new LibsvmParser(data)).Run(context.Options.Threads);
        return data;
    }

    /// <summary>Takes a chunk's rows, in the file's order.</summary>
    public void Add(LibsvmParser chunk)
    {
        foreach ((int row, int index) in chunk.Gaps)
            Gaps.Add(Rows + row, index);
        foreach (long line in chunk.Lines)
        {
            int row = NextRow();
            Lines!.Add(row, line);
        }

        entries.RowLengths.AddRange(chunk.RowLengths);
        entries.Columns.Add(CollectionsMarshal.AsSpan(chunk.Indices));
        entries.Values.Add(CollectionsMarshal.AsSpan(chunk.Values));
        if (Target is not null)
            chunk.Labels.MoveTo(Target, label =>
                Context.ReadsOutcomes
                    ? Target.CodeOfCategory(label, label)
                    : Target.CodeOfLabel(label, NumberFormat.Plain)
            );
        indices.Include(chunk.IndexRange);
    }

    public override string NameOf(int column) => Invariant($"x{column}");

    public override DataSchema Describe(RowFilter filter)
    {
        int highest = indices.Highest;
        if (!Limits.IsPlausible(highest, entries.Count))
        {
            throw Context.Fault(
                Invariant($"the index {highest} is too large to be meant, in a file of {entries.Count} entries."),
                indices.LineOfHighest
            );
        }

        int indexBase = ChooseBase(modelBase: null);
        int columns = Math.Max(0, highest + 1 - indexBase);
        return UnnamedSchema(columns, filter, isSparse: true, indexBase);
    }

    public override MatrixOperator Build(DataSchema schema, RowFilter filter, Imputer? imputer)
    {
        int indexBase = ChooseBase(schema.IndexBase);
        int lastIndex = schema.PlainFeatureCount - 1 + indexBase;
        if (indices.Highest > lastIndex)
            ReportUnknownFeatures(schema, lastIndex);
        return SparseBuilder.Build(Context, entries, schema.PlainFeatureCount, filter, imputer, indexBase);
    }

    /// <summary>The option comes first, then the model's base, and then what the file suggests.</summary>
    private int ChooseBase(int? modelBase)
    {
        bool hasZero = indices.LineOfZero is not null;
        int indexBase = Context.Options.IndexBase ?? modelBase ?? (hasZero ? 0 : 1);
        if (indexBase == 0 || !hasZero)
            return indexBase;

        string source = Context.Options.IndexBase is null ? "the model's data counted" : "--index-base says to count";
        throw Context.Fault(
            $"the index 0 occurs, but {source} from 1. If this file counts from 0, use --index-base 0.",
            indices.LineOfZero
        );
    }

    /// <summary>
    /// A model of libsvm data has seen only zeros beyond its last index, so its coefficients there would be zero.
    /// Any other model has a fixed width.
    /// </summary>
    private void ReportUnknownFeatures(DataSchema schema, int lastIndex)
    {
        string cause = Invariant($"the index {indices.Highest} is beyond the model's last, {lastIndex}.");
        if (schema.IndexBase is null)
            throw Context.Fault(cause, indices.LineOfHighest);
        Context.Note(Invariant($"On line {indices.LineOfHighest}, {cause} Such features are ignored."));
    }
}
