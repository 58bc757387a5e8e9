namespace L1Native.Bench;

public static class Units
{
    public const double Megabyte = 1e6;
    public const double Gigabyte = 1e9;

    public static double Milliseconds(double seconds) => 1e3 * seconds;

    public static double Microseconds(double seconds) => 1e6 * seconds;
}
