using System.Runtime.InteropServices;
using static L1Native.IO.OnnxFields;
using Attribute = L1Native.IO.OnnxFields.Attribute;

namespace L1Native.IO;

/// <summary>An ONNX graph under construction. Each method that adds a value returns its name.</summary>
/// <param name="prefix">Starts the name of every inner value, and so must start no input's.</param>
internal sealed class OnnxGraph(string prefix)
{
    public static readonly (string, long) AcrossColumns = ("axis", 1);

    private const int MLOperatorSetVersion = 2;
    private const string MLDomain = "ai.onnx.ml";

    private readonly ProtoMessage graph = new ProtoMessage().Add(Graph.Name, "L1Native");
    private readonly List<ProtoMessage> metadata = [];
    private int values;
    private bool readsText;

    /// <summary>
    /// Those of ONNX 1.8, so that old runtimes can load the graph too. Cutting up text came with ONNX 1.15.
    /// </summary>
    private (int Ir, int OperatorSet) Versions => readsText ? (9, 20) : (7, 13);

    /// <summary>An input with any number of rows.</summary>
    public string Input(string name, OnnxType type, int width)
    {
        graph.Add(Graph.Inputs, Describe(name, type, width));
        return name;
    }

    public void Output(string name, string value, int width)
    {
        AddNode(new ProtoMessage(), "Identity", [value], name);
        graph.Add(Graph.Outputs, Describe(name, OnnxType.Double, width));
    }

    public string Constant(double[] entries, params int[] shape) =>
        Constant(OnnxType.Double, MemoryMarshal.AsBytes(entries.AsSpan()), shape);

    public string Number(double value) => Constant([value], 1);

    public string Text(string text) => Constant(OnnxType.Text, new ProtoMessage().Add(Tensor.Texts, text), [1]);

    public string Indices(params long[] entries) =>
        Constant(OnnxType.Int64, MemoryMarshal.AsBytes(entries.AsSpan()), [entries.Length]);

    public string Apply(string operation, params string[] inputs) => AddNode(new ProtoMessage(), operation, inputs);

    /// <summary>Applies an operator that has one whole number as an attribute, such as its axis.</summary>
    public string Apply(string operation, (string Name, long Value) attribute, params string[] inputs) =>
        AddNode(new ProtoMessage().Add(Node.Attributes, Integer(attribute.Name, attribute.Value)), operation, inputs);

    public string Cast(string value, OnnxType type) => Apply("Cast", ("to", (int)type), value);

    /// <summary>Some columns of a matrix.</summary>
    public string Columns(string matrix, params long[] places) =>
        Apply("Gather", AcrossColumns, matrix, Indices(places));

    /// <summary>For each entry in a column of places, that row of a table.</summary>
    public string Rows(string table, string places) => Apply("Flatten", AcrossColumns, Apply("Gather", table, places));

    public string Join(string starts, string ends) => Apply("StringConcat", starts, ends);

    /// <summary>Each row's pieces, with a separator between them.</summary>
    public string JoinWith(string separator, IEnumerable<string> pieces) =>
        pieces.Aggregate((start, piece) => Join(Join(start, Text(separator)), piece));

    /// <summary>Whether each text matches a pattern from end to end.</summary>
    public string Matches(string texts, string pattern) =>
        AddNode(TextNode("pattern", pattern), "RegexFullMatch", [texts]);

    /// <summary>Each text's pieces, along a further axis. Without a delimiter, runs of spaces divide them.</summary>
    public string Split(string texts, string? delimiter)
    {
        string pieces = NextName();
        AddNode(TextNode("delimiter", delimiter).Add(Node.Outputs, pieces), "StringSplit", [texts]);
        return pieces;
    }

    /// <summary>Replaces each text with its number, or with another where it is not listed.</summary>
    public string LookUp(string texts, IReadOnlyDictionary<string, int> numbers, int otherwise)
    {
        ProtoMessage keys = NewAttribute("keys_strings", Attribute.TextsKind);
        ProtoMessage codes = NewAttribute("values_int64s", Attribute.IntegersKind);
        foreach ((string text, int number) in numbers)
        {
            keys.Add(Attribute.Texts, text);
            codes.Add(Attribute.Integers, number);
        }

        ProtoMessage node = new ProtoMessage()
            .Add(Node.Domain, MLDomain)
            .Add(Node.Attributes, keys)
            .Add(Node.Attributes, codes)
            .Add(Node.Attributes, Integer("default_int64", otherwise));
        return AddNode(node, "LabelEncoder", [texts]);
    }

    public void Note(string key, string text) =>
        metadata.Add(new ProtoMessage().Add(Entry.Key, key).Add(Entry.Value, text));

    public void Write(Stream stream)
    {
        ProtoMessage model = new ProtoMessage()
            .Add(Model.IrVersion, Versions.Ir)
            .Add(Model.Producer, "L1Native")
            .Add(Model.Graph, graph)
            .Add(Model.OperatorSets, Import("", Versions.OperatorSet))
            .Add(Model.OperatorSets, Import(MLDomain, MLOperatorSetVersion));
        foreach (ProtoMessage entry in metadata)
            model.Add(Model.Metadata, entry);
        stream.Write(model.Bytes);
    }

    private static ProtoMessage Import(string domain, int version) =>
        new ProtoMessage().Add(OperatorSet.Domain, domain).Add(OperatorSet.Version, version);

    private static ProtoMessage NewAttribute(string name, int kind) =>
        new ProtoMessage().Add(Attribute.Name, name).Add(Attribute.Kind, kind);

    private static ProtoMessage Integer(string name, long value) =>
        NewAttribute(name, Attribute.IntegerKind).Add(Attribute.Integer, value);

    private static ProtoMessage Describe(string name, OnnxType type, int width)
    {
        ProtoMessage shape = new ProtoMessage()
            .Add(Value.Dimension, new ProtoMessage().Add(Value.SizeName, "rows"))
            .Add(Value.Dimension, new ProtoMessage().Add(Value.Size, width));
        ProtoMessage tensor = new ProtoMessage().Add(Value.ElementType, (int)type).Add(Value.Shape, shape);
        return new ProtoMessage()
            .Add(Value.Name, name)
            .Add(Value.Type, new ProtoMessage().Add(Value.TensorType, tensor));
    }

    /// <summary>
    /// The entries are little-endian, as they are in memory on every platform that .NET's own builds run on.
    /// </summary>
    private string Constant(OnnxType type, ReadOnlySpan<byte> entries, int[] shape) =>
        Constant(type, new ProtoMessage().Add(Tensor.RawData, entries), shape);

    private string Constant(OnnxType type, ProtoMessage tensor, int[] shape)
    {
        string name = NextName();
        foreach (int size in shape)
            tensor.Add(Tensor.Dimensions, size);
        graph.Add(Graph.Constants, tensor.Add(Tensor.ElementType, (int)type).Add(Tensor.Name, name));
        return name;
    }

    private ProtoMessage TextNode(string attribute, string? text)
    {
        readsText = true;
        var node = new ProtoMessage();
        return text is null
            ? node
            : node.Add(Node.Attributes, NewAttribute(attribute, Attribute.TextKind).Add(Attribute.Text, text));
    }

    private string AddNode(ProtoMessage node, string operation, string[] inputs, string? output = null)
    {
        output ??= NextName();
        foreach (string input in inputs)
            node.Add(Node.Inputs, input);
        graph.Add(Graph.Nodes, node.Add(Node.Outputs, output).Add(Node.Operator, operation));
        return output;
    }

    private string NextName() => Invariant($"{prefix}{values++}");
}
