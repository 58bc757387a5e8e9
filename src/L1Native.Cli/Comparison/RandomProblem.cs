namespace L1Native.Cli;

/// <summary>A lasso on uniform random entries, whose target comes from a sparse signal with a little noise.</summary>
internal static class RandomProblem
{
    /// <summary>The matrix is wide, as in compressed sensing.</summary>
    private const int ColumnsPerRow = 4;

    /// <summary>The most noise in a row. The signal's entries are from 1 to 2 in size.</summary>
    private const double NoiseAmplitude = 0.05;

    /// <summary>Lambda over the least value at which the solution is 0.</summary>
    private const double LambdaRatio = 0.05;

    /// <summary>A number that is uniform from -1 to 1 has a variance of one over this.</summary>
    private const double InverseUniformVariance = 3;

    public static bool FitsInMemory(int columns, double density)
    {
        double entries = (double)columns * EntriesPerColumn(columns, density);
        long affordable = OperatorForms.DefaultMemoryLimit / OperatorForms.SparseEntryBytes;
        return entries <= Math.Min(Array.MaxLength, affordable);
    }

    public static Problem Create(int columns, double density, int seed)
    {
        var random = new Random(seed);
        SparseOperator matrix = DrawMatrix(columns, density, random);
        double[] signal = DrawSignal(columns, random);
        double[] target = Measure(matrix, signal, random);
        return new Problem(matrix, target, Loss.Squared, LambdaRatio * LambdaMax(matrix, target));
    }

    private static int Rows(int columns) => Math.Max(1, columns / ColumnsPerRow);

    private static int EntriesPerColumn(int columns, double density) =>
        Math.Max(1, (int)Math.Round(density * Rows(columns)));

    /// <summary>Every column has the same number of entries, and an expected squared length of 1.</summary>
    private static SparseOperator DrawMatrix(int columns, double density, Random random)
    {
        int rows = Rows(columns);
        int perColumn = EntriesPerColumn(columns, density);
        double scale = Math.Sqrt(InverseUniformVariance / perColumn);

        int[] starts = [.. Enumerable.Range(0, columns + 1).Select(j => j * perColumn)];
        int[] indices = new int[columns * perColumn];
        double[] values = new double[indices.Length];
        int[] shuffled = [.. Enumerable.Range(0, rows)];
        for (int j = 0; j < columns; j++)
        {
            // The first steps of a Fisher-Yates shuffle pick distinct rows.
            for (int k = 0; k < perColumn; k++)
            {
                int pick = random.Next(k, rows);
                (shuffled[k], shuffled[pick]) = (shuffled[pick], shuffled[k]);
                indices[starts[j] + k] = shuffled[k];
                values[starts[j] + k] = Uniform(random) * scale;
            }

            Array.Sort(indices, starts[j], perColumn);
        }

        return SparseOperator.FromColumns(rows, columns, starts, indices, values);
    }

    private static double[] DrawSignal(int columns, Random random)
    {
        double[] signal = new double[columns];
        for (int k = 0; k < PaperProblem.DefaultNonzeros(columns); k++)
        {
            int place = random.Next(columns);
            double size = 1 + random.NextDouble();
            signal[place] = Math.CopySign(size, Uniform(random));
        }

        return signal;
    }

    private static double[] Measure(SparseOperator matrix, double[] signal, Random random)
    {
        double[] target = new double[matrix.Rows];
        matrix.Apply(signal, target);
        for (int i = 0; i < target.Length; i++)
            target[i] += NoiseAmplitude * Uniform(random);
        return target;
    }

    private static double LambdaMax(SparseOperator matrix, double[] target)
    {
        double[] correlations = new double[matrix.Columns];
        matrix.ApplyAdjoint(target, correlations);
        return correlations.Max(Math.Abs);
    }

    private static double Uniform(Random random) => 2 * random.NextDouble() - 1;
}
