using System.Collections.Generic;
using System.Linq;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Microsoft.Build.Framework;

/// <summary>
/// An MSBuild task that removes from XML documentation whatever the lists of the public API do not name. The two
/// spell types differently, so members are matched by their names and numbers of parameters.
/// </summary>
public sealed class KeepPublicDocs : Microsoft.Build.Utilities.Task
{
    /// <summary>Type arguments, tuples and array ranks, none of whose commas part a member's parameters.</summary>
    private static readonly Regex Nested = new Regex(@"<[^<>]*>|\{[^{}]*\}|\[[^\[\]]*\]|(?<=[(<, ]|default)\([^()]*\)");

    private static readonly Regex Member = new Regex(@"^(?:[~a-z]+ )*~?(?<name>[\w.#]+)(?:\((?<parameters>[^)]*)\))?");

    [Required]
    public string File { get; set; }

    [Required]
    public string[] ApiLists { get; set; }

    public override bool Execute()
    {
        var keys = new HashSet<string>(ApiLists.SelectMany(System.IO.File.ReadLines).Select(KeyOfListed));
        XDocument docs = XDocument.Load(File);
        docs.Descendants("member").Where(member => !keys.Contains(KeyOfDocumented(member))).Remove();
        docs.Save(File);
        return true;
    }

    private static string KeyOfListed(string line)
    {
        line = Regex.Replace(line, @"\.(get|set|init) .*", "");
        line = Regex.Replace(line, @"\.(\w+)\.\1\(", ".$1.#ctor(");
        line = Regex.Replace(line, @"\.implicit operator [^(]*", ".op_Implicit");
        line = Regex.Replace(line, @"\.operator [^(]*", ".op_");
        return KeyOf(line);
    }

    private static string KeyOfDocumented(XElement member)
    {
        string id = member.Attribute("name").Value.Substring("M:".Length);
        return KeyOf(Regex.Replace(id, @"`+\d+|(?<=\.op_)(?!Implicit)\w+", ""));
    }

    private static string KeyOf(string signature)
    {
        while (Nested.IsMatch(signature))
            signature = Nested.Replace(signature, "");

        Match member = Member.Match(signature);
        string parameters = member.Groups["parameters"].Value;
        return member.Groups["name"].Value + "/" + (parameters.Length == 0 ? 0 : parameters.Split(',').Length);
    }
}
