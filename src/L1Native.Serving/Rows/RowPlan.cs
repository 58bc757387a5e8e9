namespace L1Native.IO;

/// <summary>
/// Traces a model's kept features back to the columns that they are made of. Each feature is a product of factors, and
/// each factor reads one number of a row's work space. A table without a formula counts as a sum of its columns.
/// </summary>
internal sealed class RowPlan
{
    /// <summary>What a model's offset is called if it came from no column.</summary>
    private const string OffsetName = "offset";

    private readonly RegressionModel model;
    private readonly DataSchema schema;
    private readonly Dictionary<int, int> inputOfColumn = [];
    private readonly OrderedDictionary<Variable, PlacedVariable> variables = [];

    public RowPlan(ModelFile file)
    {
        model = file.Model;
        schema = file.Schema;
        Features = file.KeptFeatures();
        Products = Array.ConvertAll(Features, FactorsOf);
        Variables = [.. variables.Values];

        bool hasUnnamedOffset = model.NeedsOffsets && !schema.OffsetColumns.Any();
        Offset = AddOffset(hasUnnamedOffset ? new SourceColumn(OffsetName, position: 0, []) : schema.Offset);
        Exposure = AddOffset(schema.Exposure);
    }

    public InputList Inputs { get; } = new();

    public PlacedVariable[] Variables { get; }

    /// <summary>How many numbers the variables take in all.</summary>
    public int Slots { get; private set; }

    /// <summary>The features that have a coefficient.</summary>
    public int[] Features { get; }

    /// <summary>The factors of each of those.</summary>
    public Factor[][] Products { get; }

    /// <summary>Its place among the inputs, if there is one.</summary>
    public int? Offset { get; }

    /// <inheritdoc cref="Offset"/>
    public int? Exposure { get; }

    private Factor[] FactorsOf(int feature)
    {
        if (feature >= schema.FirstMarker)
            return [new Factor(FactorKind.Gap, InputOf(schema.ColumnMarkedBy(feature)), Reference: 0)];

        if (schema.FormulaFeatures is not { } formula)
        {
            int column = schema.ColumnOf(feature);
            int place = feature - schema.FirstFeatureOf(column);
            Basis basis = SourceOf(column) is { IsCategorical: true } source
                ? new TextLevels(source.Categories)
                : new PlainNumber();
            return [FactorOf(new Variable(column, Call: null), basis, place, isCentred: false)];
        }

        (int Variable, int Feature)[] factors = formula.FactorsOf(feature);
        return Array.ConvertAll(factors, factor =>
            FactorOf(
                formula.Formula.Variables[factor.Variable],
                formula.Bases[factor.Variable],
                factor.Feature,
                isCentred: factors.Length > 1
            )
        );
    }

    private Factor FactorOf(Variable variable, Basis basis, int feature, bool isCentred)
    {
        if (!variables.TryGetValue(variable, out PlacedVariable? placed))
        {
            placed = new PlacedVariable(variable, basis, InputOf(variable.Column), Slots, schema.FillOf(variable));
            variables.Add(variable, placed);
            Slots += basis is NumberBasis ? basis.Width : 1;
        }

        return basis is NumberBasis numbers
            ? new Factor(FactorKind.Number, placed.Slot + feature, isCentred ? numbers.Centres[feature] : 0)
            : new Factor(FactorKind.Level, placed.Slot, feature);
    }

    private int InputOf(int column)
    {
        if (inputOfColumn.TryGetValue(column, out int input))
            return input;

        bool needsDay = schema.FormulaTerms?.NeedsDayIn(column) == true;
        input = Inputs.Add(new InputColumn(SourceOf(column), schema, schema.Imputation is not null, needsDay));
        inputOfColumn.Add(column, input);
        return input;
    }

    private int? AddOffset(SourceColumn? column) =>
        column is null ? null : Inputs.Add(new InputColumn(column, schema, takesGaps: false, needsDay: false));

    /// <summary>In a matrix, each feature is a column.</summary>
    private SourceColumn SourceOf(int column) =>
        schema.Columns.Count > 0
            ? schema.Columns[column]
            : new(model.FeatureNames?[column] ?? schema.PlainNameOf(column), column, []);
}

/// <summary>A variable with the place of its input, its first slot, and the value that it takes in a gap.</summary>
internal sealed record PlacedVariable(Variable Variable, Basis Basis, int Input, int Slot, double Fill);

/// <summary>One factor of a feature. Its kind says what the place and the reference mean.</summary>
internal readonly record struct Factor(FactorKind Kind, int Place, double Reference);

internal enum FactorKind
{
    /// <summary>The number in a slot, less the reference.</summary>
    Number,

    /// <summary>1 if the level in a slot is the reference, and otherwise 0.</summary>
    Level,

    /// <summary>1 if an input has a gap, and otherwise 0.</summary>
    Gap,
}
