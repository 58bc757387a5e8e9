using static L1Native.IO.CalendarUnits;

namespace L1Native.IO;

/// <summary>
/// Cuts dates into six whole numbers inside a graph: the three parts of the date as they are written, and then the
/// hour, the minute and the second. A month's name becomes its number, and anything absent or unknown becomes 0.
/// </summary>
internal static class DateFields
{
    private const int Count = 6;

    // The years that the graph knows.
    private const int FirstYear = 1000;
    private const int Years = 2000;

    /// <summary>
    /// Each mark becomes a space so many times. The text is cut off at the next, where a zone may start.
    /// </summary>
    private static readonly (string Mark, int Times)[] Separators =
    [
        ("+", 0),
        ("-", 3),
        ("/", 2),
        (".", 3),
        (",", 2),
        (":", 2),
    ];

    /// <summary>What may cling to a number.</summary>
    private static readonly string[] Endings = ["", "Z", "AM", "PM", "am", "pm", "st", "nd", "rd", "th"];

    public static string[] Of(OnnxGraph graph, string text)
    {
        // A T elsewhere is part of a month's name or a zone's.
        text = graph.Apply("Where", graph.Matches(text, ".*[0-9]T[0-9].*"), Replace(graph, text, "T", times: 1), text);
        foreach ((string mark, int times) in Separators)
            text = Replace(graph, text, mark, times);

        string padding = graph.Text(string.Concat(Enumerable.Repeat(" 0", Count)));
        string words = graph.Apply(
            "Flatten",
            OnnxGraph.AcrossColumns,
            graph.Split(graph.Join(text, padding), delimiter: null)
        );
        string numbers = graph.LookUp(words, NumbersOfWords(), otherwise: 0);
        return [.. Enumerable.Range(0, Count).Select(place => graph.Columns(numbers, place))];
    }

    /// <summary>ONNX cannot replace, but it can split and join. Further marks give every row enough pieces.</summary>
    private static string Replace(OnnxGraph graph, string text, string mark, int times)
    {
        string padded = graph.Join(text, graph.Text(string.Concat(Enumerable.Repeat(mark, times))));
        string pieces = graph.Apply("Flatten", OnnxGraph.AcrossColumns, graph.Split(padded, mark));
        return graph.JoinWith(" ", Enumerable.Range(0, times + 1).Select(place => graph.Columns(pieces, place)));
    }

    private static Dictionary<string, int> NumbersOfWords()
    {
        var numbers = new Dictionary<string, int>();
        foreach (int year in Enumerable.Range(FirstYear, Years))
            numbers[Invariant($"{year}")] = year;
        foreach (
            (int number, string ending) in Enumerable
                .Range(0, Century)
                .SelectMany(_ => Endings, (n, ending) => (n, ending))
        )
        {
            numbers[Invariant($"{number}{ending}")] = number;
            numbers[Invariant($"{number:00}{ending}")] = number;
        }

        foreach ((string name, int month) in DateText.MonthSpellings())
        {
            foreach (
                string spelling in (string[])[name, name.ToUpperInvariant(), char.ToUpperInvariant(name[0]) + name[1..]]
            )
                numbers[spelling] = month;
        }

        return numbers;
    }
}
