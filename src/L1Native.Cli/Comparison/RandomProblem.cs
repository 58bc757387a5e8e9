namespace L1Native.Cli;

internal static class RandomProblem
{
    public static int Rows(int columns) => Math.Max(1, columns / 4);

    public static int EntriesPerColumn(int columns, double density) =>
        Math.Max(1, (int)Math.Round(density * Rows(columns)));

    /// <summary>A lasso on uniform random entries, whose target is a sparse signal with a little noise. Lambda is a twentieth of its useful range.</summary>
    public static Problem Create(int columns, double density, int seed)
    {
        var random = new Random(seed);
        (int rows, int each) = (Rows(columns), EntriesPerColumn(columns, density));
        int[] pointers = [.. Enumerable.Range(0, columns + 1).Select(j => j * each)],
            indices = new int[columns * each],
            order = [.. Enumerable.Range(0, rows)];
        double[] values = new double[indices.Length],
            signal = new double[columns],
            target = new double[rows];
        for (int j = 0; j < columns; j++)
        {
            for (int k = 0; k < each; k++)
            {
                int pick = random.Next(k, rows);
                (order[k], order[pick]) = (order[pick], order[k]);
                (indices[j * each + k], values[j * each + k]) = (order[k], Uniform() * Math.Sqrt(3.0 / each));
            }

            Array.Sort(indices, j * each, each);
        }

        var a = SparseOperator.FromColumns(rows, columns, pointers, indices, values);
        for (int k = 0; k < GenerateCommand.DefaultNonzeros(columns); k++)
            signal[random.Next(columns)] = Math.CopySign(1 + random.NextDouble(), Uniform());
        a.Apply(signal, target);
        for (int i = 0; i < rows; i++)
            target[i] += 0.05 * Uniform();
        a.ApplyAdjoint(target, signal);
        return new(a, target, Loss.Squared, 0.05 * signal.Max(Math.Abs));

        double Uniform() => 2 * random.NextDouble() - 1;
    }
}
