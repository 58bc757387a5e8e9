using System.IO.Compression;
using System.Xml;

namespace L1Native.IO;

/// <summary>A link from one part of a package to another.</summary>
/// <param name="Id">What the source calls it.</param>
/// <param name="Kind">The last word of its type, such as <c>worksheet</c>.</param>
/// <param name="Part">The name of the part that it leads to.</param>
internal sealed record Relationship(string Id, string Kind, string Part);

/// <summary>
/// The zip archive of a workbook. By ECMA-376 part 2, its parts are found through relationships, and their names
/// ignore case. Some writers also use backslashes.
/// </summary>
internal sealed class Package
{
    private const string UsualMainPart = "xl/workbook.xml";

    private readonly ReadContext context;
    private readonly long fileBytes;
    private readonly Dictionary<string, ZipArchiveEntry> parts = new(StringComparer.OrdinalIgnoreCase);

    public Package(ReadContext context, Stream file)
    {
        this.context = context;
        fileBytes = file.Length;
        ZipArchiveEntry[] entries = Decode(() => Zip.EntriesOf(file));
        foreach (ZipArchiveEntry entry in entries)
            parts.TryAdd(Resolve(folder: "", entry.FullName), entry);

        // The stated sizes can be trusted, because no entry is unpacked beyond its own.
        RequireModestSize((long)entries.Sum(entry => (double)(ulong)entry.Length));
    }

    /// <summary>Whether a zip archive is an office document. A damaged one is left to the reader of npz.</summary>
    public static bool IsIn(Stream zip)
    {
        try
        {
            return Zip.EntriesOf(zip).Any(entry => IsSignOfDocument(Resolve(folder: "", entry.FullName)));
        }
        catch (Exception error) when (IsDamage(error))
        {
            return false;
        }
        finally
        {
            zip.Position = 0;
        }
    }

    public static bool IsDamage(Exception error) => error is XmlException || Zip.IsDamage(error);

    public static InvalidDataException Damaged(string cause, Exception? inner = null) =>
        new($"it is damaged or truncated, or is not an .xlsx workbook: {cause}", inner);

    /// <summary>Gives one message for the many ways in which the decoders report damage.</summary>
    public static T Decode<T>(Func<T> step)
    {
        try
        {
            return step();
        }
        catch (Exception error) when (IsDamage(error))
        {
            throw Damaged(error.Message, error);
        }
    }

    /// <summary>The part that lists the sheets.</summary>
    public string FindMainPart()
    {
        string? named = RelationshipsOf("").Find(link => link.Kind == "officeDocument")?.Part;
        string main = named is not null && Has(named) ? named : UsualMainPart;
        if (main.EndsWith(".bin", StringComparison.OrdinalIgnoreCase))
            throw context.Fault("it is an .xlsb workbook, which is unsupported. Save it as .xlsx or CSV.");
        if (!Has(main) && Has("content.xml"))
            throw context.Fault("it is an OpenDocument file, which is unsupported. Save it as .xlsx or CSV.");
        return main;
    }

    public void RequireModestSize(long expandedBytes)
    {
        if (Limits.IsBomb(expandedBytes, fileBytes))
        {
            throw context.Fault(
                Invariant($"the workbook expands more than {Limits.BombRatio} times. If that is meant, save it as CSV.")
            );
        }
    }

    public bool Has(string part) => parts.ContainsKey(part);

    public long SizeOf(string part) => Entry(part).Length;

    public PartReader Open(string part) => new(context, Decode(Entry(part).Open));

    /// <summary>The links from a part, or from the package itself if the name is empty.</summary>
    public List<Relationship> RelationshipsOf(string part)
    {
        string folder = part[..(part.LastIndexOf('/') + 1)];
        string list = $"{folder}_rels/{part[folder.Length..]}.rels";
        var links = new List<Relationship>();
        if (!Has(list))
            return links;

        using PartReader xml = Open(list);
        while (xml.NextWithin(PartReader.WholePart))
        {
            if (xml["Id"] is { } id && xml["Type"] is { } type && xml["Target"] is { } target)
                links.Add(new Relationship(id, type[(type.LastIndexOf('/') + 1)..], Resolve(folder, target)));
        }

        return links;
    }

    private static bool IsSignOfDocument(string part) =>
        part.ToUpperInvariant() is "_RELS/.RELS" or "XL/WORKBOOK.XML" or "XL/WORKBOOK.BIN" or "CONTENT.XML";

    /// <summary>A part's name from the root, with forward slashes and no escapes.</summary>
    private static string Resolve(string folder, string target)
    {
        string path = Uri.UnescapeDataString(target).Replace('\\', '/');
        var steps = new List<string>();
        foreach (string step in (path.StartsWith('/') ? path : folder + path).Split('/'))
        {
            if (step == ".." && steps.Count > 0)
                steps.RemoveAt(steps.Count - 1);
            else if (step is not ("" or "." or ".."))
                steps.Add(step);
        }

        return string.Join('/', steps);
    }

    private ZipArchiveEntry Entry(string part) =>
        parts.GetValueOrDefault(part) ?? throw Damaged($"its part {Wording.Quote(part)} is missing.");
}
