using System.Text.Json;

namespace L1Native.IO;

/// <summary>A value in a JSON file that knows its place, such as <c>operator.rows[3]</c>, for messages.</summary>
internal sealed class JsonValue(string file, string path, JsonElement element)
{
    public string Text
    {
        get
        {
            try
            {
                return element.ValueKind == JsonValueKind.String
                    ? element.GetString()!
                    : throw Expected("a text in quotes");
            }
            catch (InvalidOperationException)
            {
                throw Expected("valid Unicode");
            }
        }
    }

    public double Number => TryNumber(element, out double value) ? value : throw Expected("a finite number");

    public bool Truth =>
        element.ValueKind is JsonValueKind.True or JsonValueKind.False
            ? element.GetBoolean()
            : throw Expected("true or false");

    public IEnumerable<JsonValue> Items => Elements.Select(At);

    private JsonElement.ArrayEnumerator Elements =>
        element.ValueKind == JsonValueKind.Array ? element.EnumerateArray() : throw Expected("a list");

    public JsonValue this[string key] =>
        Optional(key) ?? throw new DataFileException(file, $"'{PathOf(key)}' is missing.");

    public JsonValue? Optional(string key)
    {
        if (element.ValueKind != JsonValueKind.Object)
            throw Expected("an object");
        return element.TryGetProperty(key, out JsonElement child) && child.ValueKind != JsonValueKind.Null
            ? new(file, PathOf(key), child)
            : null;
    }

    public int Integer(int least, int most) =>
        TryNumber(element, out double value) && IsWithin(value, least, most)
            ? (int)value
            : throw ExpectedInteger(least, most);

    public double[] Numbers()
    {
        JsonElement.ArrayEnumerator items = Elements;
        double[] numbers = new double[element.GetArrayLength()];
        for (int k = 0; items.MoveNext(); k++)
        {
            if (!TryNumber(items.Current, out numbers[k]))
                throw At(items.Current, k).Expected("a finite number");
        }

        return numbers;
    }

    public int[] Integers(int least, int most)
    {
        double[] numbers = Numbers();
        int[] integers = new int[numbers.Length];
        for (int k = 0; k < numbers.Length; k++)
            integers[k] = IsWithin(numbers[k], least, most)
                ? (int)numbers[k]
                : throw At(element[k], k).ExpectedInteger(least, most);
        return integers;
    }

    public DataFileException Fault(string cause) =>
        new(file, $"{(path.Length == 0 ? "the content" : $"'{path}'")} {cause}");

    private static bool TryNumber(JsonElement item, out double value)
    {
        value = 0;
        return item.ValueKind == JsonValueKind.Number && item.TryGetDouble(out value) && double.IsFinite(value);
    }

    private static bool IsWithin(double value, int least, int most) =>
        double.IsInteger(value) && value >= least && value <= most;

    private JsonValue At(JsonElement item, int index) => new(file, Invariant($"{path}[{index}]"), item);

    private string PathOf(string key) => path.Length == 0 ? key : $"{path}.{key}";

    private DataFileException ExpectedInteger(int least, int most) =>
        Expected(Invariant($"a whole number from {least} to {most}"));

    private DataFileException Expected(string what) =>
        Fault($"must be {what}, but is {Wording.Quote(element.GetRawText())}.");
}
