namespace L1Native.Cli;

/// <summary>The paper's test problem, with the settings that generate and compare use unless told otherwise.</summary>
internal static class PaperProblem
{
    /// <summary>The signal's dynamic range. A wider one makes a harder problem.</summary>
    public const double DefaultDecibels = 20;

    /// <summary>The parameter of Student's loss. A smaller one makes the loss less convex.</summary>
    public const double DefaultNu = 0.001;

    /// <summary>Lambda over the largest entry of the gradient at 0. A smaller one keeps more nonzeros.</summary>
    public const double DefaultLambdaRatio = 0.01;

    /// <summary>With a row for every eight columns, this leaves five measurements for each nonzero.</summary>
    private const int ColumnsPerNonzero = 40;

    public static int DefaultNonzeros(int columns) => Math.Max(1, columns / ColumnsPerNonzero);

    public static Problem Create(int columns, int seed) =>
        Problem.Generate(columns, DefaultNonzeros(columns), DefaultDecibels, seed);
}
