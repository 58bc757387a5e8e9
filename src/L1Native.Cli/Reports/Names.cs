using System.Text.Json;

namespace L1Native.Cli;

/// <summary>The fixed names in JSON and CSV.</summary>
internal static class Names
{
    /// <summary>Stands for the intercept in a list of features.</summary>
    public const string Intercept = "(intercept)";

    /// <summary>IterationLimit becomes iteration-limit.</summary>
    public static string Of(Enum value) => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());
}
