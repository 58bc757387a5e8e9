using System.Text.Json;

namespace L1Native.Cli;

/// <summary>The fixed names in JSON and CSV.</summary>
internal static class Names
{
    /// <summary>IterationLimit becomes iteration-limit.</summary>
    public static string Of(Enum value) => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    public static string ParameterOf(Loss loss) => loss.Name == "huber" ? "delta" : "nu";
}
