using System.Text.Json;

namespace L1Native.IO;

/// <summary>
/// A value in a JSON file that knows its place, such as <c>operator.rows[3]</c>. Asking it for the wrong type is a
/// fault of the file, whose message names that place.
/// </summary>
internal sealed class JsonValue(string file, string path, JsonElement element)
{
    public string Text
    {
        get
        {
            RequireKind(JsonValueKind.String, "a text in quotes");
            try
            {
                return element.GetString()!;
            }
            catch (InvalidOperationException)
            {
                throw Expected("valid Unicode");
            }
        }
    }

    public double Number => TryNumber(element, out double value) ? value : throw ExpectedNumber();

    public bool Truth =>
        element.ValueKind switch
        {
            JsonValueKind.True => true,
            JsonValueKind.False => false,
            _ => throw Expected("true or false"),
        };

    public bool IsList => element.ValueKind == JsonValueKind.Array;

    public IEnumerable<JsonValue> Items
    {
        get
        {
            RequireKind(JsonValueKind.Array, "a list");
            return element.EnumerateArray().Select(ItemAt);
        }
    }

    /// <summary>A member that must be there.</summary>
    public JsonValue this[string key] =>
        Optional(key) ?? throw new DataFileException(file, $"'{PathOf(key)}' is missing.");

    /// <summary>A member, or null where it is absent or is JSON's null.</summary>
    public JsonValue? Optional(string key)
    {
        RequireKind(JsonValueKind.Object, "an object");
        if (!element.TryGetProperty(key, out JsonElement member) || member.ValueKind == JsonValueKind.Null)
            return null;
        return new JsonValue(file, PathOf(key), member);
    }

    /// <summary>The member of an enum that this text names.</summary>
    public T Choice<T>(Func<T, string> nameOf, string expected)
        where T : struct, Enum
    {
        T[] known = Enum.GetValues<T>();
        int place = Array.FindIndex(known, member =>
            nameOf(member).Equals(CellText.Name(Text), StringComparison.OrdinalIgnoreCase)
        );
        return place >= 0 ? known[place] : throw Expected(expected);
    }

    public int Integer(int least, int most) =>
        TryNumber(element, out double value) && IsIntegerWithin(value, least, most)
            ? (int)value
            : throw ExpectedInteger(least, most);

    /// <summary>Unlike <see cref="Items"/>, it makes no object for each item, of which there can be millions.</summary>
    public double[] Numbers()
    {
        RequireKind(JsonValueKind.Array, "a list");
        double[] numbers = new double[element.GetArrayLength()];
        int index = 0;
        foreach (JsonElement item in element.EnumerateArray())
        {
            if (!TryNumber(item, out numbers[index]))
                throw ItemAt(item, index).ExpectedNumber();
            index++;
        }

        return numbers;
    }

    public int[] Integers(int least, int most)
    {
        double[] numbers = Numbers();
        int[] integers = new int[numbers.Length];
        for (int index = 0; index < numbers.Length; index++)
        {
            if (!IsIntegerWithin(numbers[index], least, most))
                throw ItemAt(element[index], index).ExpectedInteger(least, most);
            integers[index] = (int)numbers[index];
        }

        return integers;
    }

    /// <summary>A fault whose message is this value's place, followed by the cause.</summary>
    public DataFileException Fault(string cause)
    {
        string subject = path.Length == 0 ? "the content" : $"'{path}'";
        return new DataFileException(file, $"{subject} {cause}");
    }

    private static bool TryNumber(JsonElement item, out double value)
    {
        value = 0;
        return item.ValueKind == JsonValueKind.Number && item.TryGetDouble(out value) && double.IsFinite(value);
    }

    private static bool IsIntegerWithin(double value, int least, int most) =>
        double.IsInteger(value) && value >= least && value <= most;

    private JsonValue ItemAt(JsonElement item, int index) => new(file, Invariant($"{path}[{index}]"), item);

    private string PathOf(string key) => path.Length == 0 ? key : $"{path}.{key}";

    private void RequireKind(JsonValueKind kind, string description)
    {
        if (element.ValueKind != kind)
            throw Expected(description);
    }

    private DataFileException ExpectedNumber() => Expected("a finite number");

    private DataFileException ExpectedInteger(int least, int most) =>
        Expected(Invariant($"a whole number from {least} to {most}"));

    private DataFileException Expected(string description) =>
        Fault($"must be {description}, but is {Wording.Quote(element.GetRawText())}.");
}
