using System.Text.Json;

namespace L1Native.Cli;

/// <summary>JSON on one line, in ASCII, with null for every number that is not finite.</summary>
internal static class JsonOutput
{
    public static void Write(TextWriter output, Action<Utf8JsonWriter> writeFields)
    {
        using var buffer = new MemoryStream();
        using (var json = new Utf8JsonWriter(buffer))
        {
            json.WriteStartObject();
            writeFields(json);
            json.WriteEndObject();
        }

        buffer.Position = 0;
        using var text = new StreamReader(buffer);
        Span<char> piece = stackalloc char[4096];
        for (int length; (length = text.Read(piece)) > 0; )
            output.Write(piece[..length]);
        output.WriteLine();
    }

    public static void Number(this Utf8JsonWriter json, string name, double? value)
    {
        json.WritePropertyName(name);
        json.Value(value ?? double.NaN);
    }

    public static void Numbers(this Utf8JsonWriter json, string name, ReadOnlySpan<double> values)
    {
        json.WriteStartArray(name);
        foreach (double value in values)
            json.Value(value);
        json.WriteEndArray();
    }

    public static void Texts(this Utf8JsonWriter json, string name, IEnumerable<string?> texts)
    {
        json.WriteStartArray(name);
        foreach (string? text in texts)
            json.WriteStringValue(text);
        json.WriteEndArray();
    }

    public static void Object(this Utf8JsonWriter json, string name, Action writeFields)
    {
        json.WriteStartObject(name);
        writeFields();
        json.WriteEndObject();
    }

    public static void Objects<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> writeFields)
    {
        json.WriteStartArray(name);
        foreach (T item in items)
        {
            json.WriteStartObject();
            writeFields(item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    /// <summary>As in problem and model files.</summary>
    public static void Loss(this Utf8JsonWriter json, Loss loss) => json.Object("loss", () =>
        {
            json.WriteString("kind", loss.Name);
            if (loss.Parameter is double value)
                json.Number(Names.ParameterOf(loss), value);
        });

    /// <summary>The fields that every solved point has.</summary>
    public static void Point(this Utf8JsonWriter json, SolveReport point)
    {
        json.WriteString("status", Names.Of(point.Status));
        json.Number("objective", point.Objective);
        json.Number("lambda", point.Lambda);
        json.WriteNumber("nonzeros", point.Nonzeros);
        json.Number("residual", point.Residuals.Subgradient);
        json.Number("proximalResidual", point.Residuals.Proximal);
        json.Number("weakResidual", point.Residuals.Weak);
        json.Number("tolerance", point.Tolerance);
        json.Object("certificate", () =>
        {
            json.WriteString("kind", Names.Of(point.Certificate.Kind));
            json.Number("smallestEigenvalue", point.Certificate.SmallestEigenvalue);
        });
        json.WriteNumber("iterations", point.Iterations);
    }

    public static void Cost(this Utf8JsonWriter json, WorkCounts work, TimeSpan elapsed)
    {
        json.Object("work", () =>
        {
            json.WriteNumber("gradients", work.Gradients);
            json.WriteNumber("hessianVectors", work.HessianVectors);
            json.WriteNumber("operatorProducts", work.OperatorProducts);
            json.WriteNumber("oracleCalls", work.OracleCalls);
            json.WriteNumber("factorizations", work.Factorizations);
            json.WriteNumber("passes", work.Passes);
            json.WriteNumber("sweeps", work.Sweeps);
        });
        json.Number("seconds", elapsed.TotalSeconds);
    }

    /// <summary>Adding 0 turns -0 into 0.</summary>
    private static void Value(this Utf8JsonWriter json, double value)
    {
        if (double.IsFinite(value))
            json.WriteNumberValue(value + 0.0);
        else
            json.WriteNullValue();
    }
}
