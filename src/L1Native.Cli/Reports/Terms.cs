namespace L1Native.Cli;

/// <summary>Names a model's coefficients. A multinomial model has one for each feature in each class.</summary>
internal sealed class Terms(DataSchema schema, RegressionModel model)
{
    /// <summary>The classes' labels, as the file had them. Empty unless the model is multinomial.</summary>
    public string[] Classes { get; } = model.Classes.IsEmpty ? [] : [.. new SavedModel(model, schema).Labels];

    public int FeatureOf(int term) => term % schema.FeatureCount;

    public string NameOf(int term) => InClass(term / schema.FeatureCount, schema.FeatureNames[FeatureOf(term)]);

    /// <summary>A name, after its class's label if there are classes.</summary>
    public string InClass(int place, string name) => Classes.Length == 0 ? name : $"{Classes[place]}: {name}";

    /// <summary>The name under which a coefficient enters the model: its group's, or its own.</summary>
    public string EntrantOf(int term, FeatureGroups? groups) =>
        groups is null ? NameOf(term) : InClass(term / schema.FeatureCount, groups.NameOf(FeatureOf(term)));
}
