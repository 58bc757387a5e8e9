namespace L1Native.Bench;

public enum Effort
{
    /// <summary>The sizes and repeats behind the documented figures.</summary>
    Full,

    /// <summary>Just enough to see that a benchmark works.</summary>
    Quick,
}

public static class EffortExtensions
{
    public static T Pick<T>(this Effort effort, T quick, T full) => effort == Effort.Quick ? quick : full;
}
