using System.Text;
using System.Xml;

namespace L1Native.IO;

/// <summary>
/// Walks the elements of one XML part of a workbook. It goes by local names, which are the same in the transitional
/// and the strict form of ECMA-376.
/// </summary>
internal sealed class PartReader : IDisposable
{
    /// <summary>The depth that encloses every element.</summary>
    public const int WholePart = -1;

    private static readonly XmlReaderSettings Settings = new() { CloseInput = true, CheckCharacters = false };

    private readonly ReadContext context;
    private readonly XmlReader xml;
    private XmlNodeType node;

    public PartReader(ReadContext context, Stream content)
    {
        this.context = context;
        xml = Package.Decode(() => XmlReader.Create(content, Settings));
    }

    public string Name => xml.LocalName;

    public int Depth { get; private set; }

    /// <summary>An attribute of the current element, or null.</summary>
    public string? this[string attribute] => xml.GetAttribute(attribute);

    /// <summary>The attribute r:id, whose namespace differs between the two forms.</summary>
    public string? RelationshipId =>
        xml.GetAttribute("id", "http://schemas.openxmlformats.org/officeDocument/2006/relationships")
        ?? xml.GetAttribute("id", "http://purl.oclc.org/ooxml/officeDocument/relationships");

    /// <summary>Three attributes in one sweep. Each lookup hashes its name, which is too slow for every cell.</summary>
    public (string? First, string? Second, string? Third) Attributes(string first, string second, string third)
    {
        (string? First, string? Second, string? Third) values = default;
        while (xml.MoveToNextAttribute())
        {
            string name = xml.Name;
            if (name == first)
                values.First = xml.Value;
            else if (name == second)
                values.Second = xml.Value;
            else if (name == third)
                values.Third = xml.Value;
        }

        xml.MoveToElement();
        return values;
    }

    public bool IsSet(string attribute) => this[attribute] is "1" or "true";

    /// <summary>Null unless the attribute is a whole number without a sign.</summary>
    public long? Count(string attribute) =>
        this[attribute] is { } text && LineReader.TryParseCount(text, out long count) ? count : null;

    /// <summary>Moves to the next element anywhere inside the one at the given depth, if there is one.</summary>
    public bool NextWithin(int depth)
    {
        context.ThrowIfCancelled();
        while (Advance(depth))
        {
            if (node == XmlNodeType.Element)
                return true;
        }

        return false;
    }

    /// <summary>Reads the text in the current element.</summary>
    public string Text()
    {
        int depth = Depth;
        if (!Advance(depth))
            return "";

        // Nearly every text is one node.
        string first = NodeText();
        if (!Advance(depth))
            return first;

        StringBuilder whole = new StringBuilder(first).Append(NodeText());
        while (Advance(depth))
            whole.Append(NodeText());
        return whole.ToString();
    }

    /// <summary>
    /// Reads a text that may be in runs of several fonts. Japanese phonetic guides are not part of it.
    /// </summary>
    public string RichText()
    {
        var whole = new StringBuilder();
        for (int depth = Depth; NextWithin(depth); )
        {
            if (Name == "t")
                whole.Append(Text());
            else if (Name == "rPh")
                Text();
        }

        return whole.ToString();
    }

    public void Dispose() => xml.Dispose();

    /// <summary>Moves to the next node, and says whether that is still inside the element at the given depth.</summary>
    private bool Advance(int depth)
    {
        if (Depth == depth && (node == XmlNodeType.EndElement || xml.IsEmptyElement))
            return false;

        if (Depth > Limits.Nesting)
            throw Package.Damaged(Invariant($"its XML is nested beyond the limit of {Limits.Nesting} levels."));

        try
        {
            bool hasNode = xml.Read();
            Depth = xml.Depth;
            node = xml.NodeType;
            return hasNode && Depth > depth;
        }
        catch (Exception error) when (Package.IsDamage(error))
        {
            throw Package.Damaged(error.Message, error);
        }
    }

    /// <summary>A long text is parsed only when it is asked for, so damage may show here too.</summary>
    private string NodeText()
    {
        try
        {
            return node is XmlNodeType.Comment or XmlNodeType.ProcessingInstruction ? "" : xml.Value;
        }
        catch (Exception error) when (Package.IsDamage(error))
        {
            throw Package.Damaged(error.Message, error);
        }
    }
}
