using System.Globalization;
using CSparse.Double;

namespace L1Native.Bench.Kernels;

/// <summary>A matrix's size. Only a sparse one has a mean number of entries in a column.</summary>
internal readonly record struct MatrixShape(int Rows, int Columns, int MeanEntries)
{
    /// <summary>Reads a benchmark's parameter, such as 128x1024 or 5000x50000x8.</summary>
    public static MatrixShape Parse(string text)
    {
        int[] sizes = [.. text.Split('x').Select(size => int.Parse(size, CultureInfo.InvariantCulture))];
        return new(sizes[0], sizes[1], sizes.ElementAtOrDefault(2));
    }
}

internal static class Inputs
{
    /// <summary>The first back end after the managed one, or that one if no library is installed.</summary>
    public static Backend NativeBackend() => Backend.Available().ElementAtOrDefault(1) ?? Backend.Managed;

    /// <summary>Uniform values between -1 and 1.</summary>
    public static double[] Random(int length)
    {
        var random = new Random(length);
        double[] values = GC.AllocateArray<double>(length, pinned: true);
        for (int i = 0; i < length; i++)
            values[i] = 2 * random.NextDouble() - 1;
        return values;
    }

    /// <summary>Columns whose lengths vary evenly from 1 up to twice the mean.</summary>
    public static SparseMatrix Sparse(MatrixShape shape)
    {
        var random = new Random(shape.Columns);
        List<int> pointers = [0];
        List<int> indices = [];
        for (int j = 0; j < shape.Columns; j++)
        {
            int draws = random.Next(1, 2 * shape.MeanEntries);
            indices.AddRange(Enumerable.Range(0, draws).Select(_ => random.Next(shape.Rows)).Distinct().Order());
            pointers.Add(indices.Count);
        }

        return new(shape.Rows, shape.Columns, Random(indices.Count), [.. indices], [.. pointers]);
    }
}
