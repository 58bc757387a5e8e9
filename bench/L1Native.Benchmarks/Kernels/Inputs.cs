using System.Globalization;
using CSparse.Double;

namespace L1Native.Benchmarks.Kernels;

internal static class Inputs
{
    public static double[] Random(int length)
    {
        var random = new Random(length);
        double[] values = GC.AllocateArray<double>(length, pinned: true);
        for (int i = 0; i < length; i++)
            values[i] = 2 * random.NextDouble() - 1;
        return values;
    }

    /// <summary>Columns whose lengths vary evenly from 1 up to twice the mean.</summary>
    public static SparseMatrix Sparse(int rows, int columns, int meanEntries)
    {
        var random = new Random(columns);
        (List<int> pointers, List<int> indices) = ([0], []);
        for (int j = 0; j < columns; j++)
        {
            indices.AddRange(
                Enumerable.Range(0, random.Next(1, 2 * meanEntries)).Select(_ => random.Next(rows)).Distinct().Order()
            );
            pointers.Add(indices.Count);
        }

        return new(rows, columns, Random(indices.Count), [.. indices], [.. pointers]);
    }

    /// <summary>The numbers of a shape such as 128x1024.</summary>
    public static int[] Sizes(string shape) =>
        [.. shape.Split('x').Select(size => int.Parse(size, CultureInfo.InvariantCulture))];
}
