using System.Text.Json;

namespace L1Native.IO;

/// <summary>
/// A loss in a problem or model file, such as <c>{"kind": "student-t", "nu": 0.001}</c>. A file cannot hold a custom
/// loss's code, and so holds its name: <c>{"kind": "custom", "name": "log-cosh"}</c>.
/// </summary>
internal static class LossJson
{
    private const string CustomKind = "custom";

    public static void Write(Utf8JsonWriter writer, Loss loss)
    {
        writer.WriteStartObject("loss");
        if (loss is CustomLoss)
        {
            writer.WriteString("kind", CustomKind);
            writer.WriteString("name", loss.Name);
        }
        else
        {
            writer.WriteString("kind", loss.Name);
            if (loss.Ties is Ties ties)
                writer.WriteString("ties", ties == Ties.Efron ? "efron" : "breslow");
            if (loss.Parameter is double parameter)
                writer.WriteNumber(loss.ParameterName!, parameter);
        }

        writer.WriteEndObject();
    }

    /// <summary>Reads a built-in loss.</summary>
    public static Loss Read(JsonValue json)
    {
        Loss loss = Loss.FromName(KindOf(json));
        if (loss.Ties is not null)
            return Loss.Cox(ReadTies(json.Optional("ties")));

        return loss.ParameterName is string name ? Loss.FromName(loss.Name, json[name].Number) : loss;
    }

    /// <summary>Reads a model's loss. If that is a custom one, the caller must have supplied it.</summary>
    public static Loss Read(JsonValue json, CustomLoss? supplied)
    {
        bool isCustom = KindOf(json) == CustomKind;
        if (supplied is null && !isCustom)
            return Read(json);

        string name = isCustom ? json["name"].Text : KindOf(json);
        if (supplied is null)
        {
            throw json.Fault(
                $"is the custom loss {Wording.Quote(name)}, whose code a file cannot hold. "
                    + "Open the model from .NET, with SavedModel.Load(path, loss) or Predictor.Load(path, loss)."
            );
        }

        if (!isCustom || name != supplied.Name)
            throw json.Fault($"is {Wording.Quote(name)}, but the loss given is {Wording.Quote(supplied.Name)}.");

        return supplied;
    }

    private static Ties ReadTies(JsonValue? json) =>
        json?.Text switch
        {
            null or "efron" => Ties.Efron,
            "breslow" => Ties.Breslow,
            _ => throw json.Fault("must be efron or breslow."),
        };

    private static string KindOf(JsonValue json) => CellText.Name(json["kind"].Text).ToLowerInvariant();
}
