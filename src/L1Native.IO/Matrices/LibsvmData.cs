using System.Runtime.InteropServices;

namespace L1Native.IO;

/// <summary>The rows of a libsvm file, with their indices as written: the base is settled when the matrix is built.</summary>
internal sealed class LibsvmData : ParsedData
{
    private readonly StagedEntries entries = new();
    private int highest = -1;
    private long highestLine,
        zeroLine;

    private LibsvmData(ReadContext context)
        : base(context)
    {
        context.RequireNoColumnOptions();
        Lines = new LineMap();
        if (context.HoldsTarget)
            Target = new ValueColumn(context, null, context.Options.TargetIsLabels, Lines);
    }

    public static LibsvmData Read(ReadContext context, TextSource text)
    {
        var data = new LibsvmData(context);
        new ChunkPipeline(text, () => new LibsvmParser(data)).Run(context.Options.Threads);
        return data;
    }

    public void Add(LibsvmParser chunk)
    {
        foreach (int row in chunk.IncompleteRows)
            IncompleteRows.Add(Rows + row);
        foreach (long line in chunk.Lines)
            Lines!.Add(NextRow(), line);
        entries.RowLengths.AddRange(chunk.RowLengths);
        entries.Columns.Add(CollectionsMarshal.AsSpan(chunk.Indices));
        entries.Values.Add(CollectionsMarshal.AsSpan(chunk.Values));
        if (Target is not null)
            chunk.Labels.MoveTo(Target, NumberFormat.Plain.Label);
        if (chunk.Highest > highest)
            (highest, highestLine) = (chunk.Highest, chunk.HighestLine);
        if (zeroLine == 0)
            zeroLine = chunk.ZeroLine;
    }

    public override DataSchema Describe(RowFilter filter)
    {
        if (!Limits.IsPlausible(highest, entries.Count))
        {
            throw Context.Fault(
                Invariant($"the index {highest} is too large to be meant, in a file of {entries.Count} entries."),
                highestLine
            );
        }

        int indexBase = BaseFor(null);
        return Unnamed(Math.Max(0, highest + 1 - indexBase), filter, isSparse: true, indexBase);
    }

    public override MatrixOperator Build(DataSchema schema, RowFilter filter)
    {
        int indexBase = BaseFor(schema),
            last = schema.FeatureCount - 1 + indexBase;
        if (highest > last)
        {
            // A libsvm model has seen only zeros there, so its coefficients would be zero. Any other model has a fixed width.
            string beyond = Invariant($"the index {highest} is beyond the model's last, {last}.");
            if (schema.IndexBase is null)
                throw Context.Fault(beyond, highestLine);
            Context.Note(Invariant($"On line {highestLine}, {beyond} Such features are ignored."));
        }

        return SparseBuilder.Build(Context, entries, schema.FeatureCount, filter, indexBase);
    }

    private int BaseFor(DataSchema? schema)
    {
        int indexBase = Context.Options.IndexBase ?? schema?.IndexBase ?? (zeroLine > 0 ? 0 : 1);
        if (indexBase == 0 || zeroLine == 0)
            return indexBase;
        string source = Context.Options.IndexBase is null ? "the model's data counted" : "--index-base says to count";
        throw Context.Fault(
            $"the index 0 occurs, but {source} from 1. If this file counts from 0, use --index-base 0.",
            zeroLine
        );
    }
}
