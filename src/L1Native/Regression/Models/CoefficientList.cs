using System.Numerics;

namespace L1Native;

/// <summary>
/// A model's coefficients that are not 0, and their products with one row, whose time follows their number. Indices
/// ascend, and count through the columns class after class.
/// </summary>
internal sealed class CoefficientList
{
    /// <summary>Where one coefficient in this many is not 0, vectors over all of them beat a walk over those.</summary>
    private const long VectorAdvantage = 4;

    /// <summary>Each class's first entry, and then their number.</summary>
    private readonly int[] starts;
    private readonly bool isMostlyUsed;
    private double[]? all;

    private CoefficientList(int classes, int columns, int[] indices, double[] values, double[]? given)
    {
        Columns = columns;
        Indices = indices;
        Values = values;
        starts = new int[classes + 1];
        for (int place = 1; place <= classes; place++)
        {
            int found = Array.BinarySearch(indices, place * columns);
            starts[place] = found >= 0 ? found : ~found;
        }

        isMostlyUsed = VectorAdvantage * indices.Length >= classes * columns;
        all = given ?? (isMostlyUsed ? All : null);
    }

    public int Columns { get; }

    public int[] Indices { get; }

    public double[] Values { get; }

    /// <summary>
    /// With the zeros. A sparse model makes this only when asked, and threads that race make equal ones.
    /// </summary>
    public double[] All => all ??= Vectors.Expand(Indices, Values, (starts.Length - 1) * Columns);

    /// <summary>Copies all the coefficients, so that even a zero keeps its sign.</summary>
    public static CoefficientList Of(int classes, ReadOnlySpan<double> coefficients)
    {
        Position nonzeros = Position.Of(coefficients);
        return new(classes, coefficients.Length / classes, nonzeros.Indices, nonzeros.Values, [.. coefficients]);
    }

    /// <summary>Copies ascending indices and their values, but for any that is 0.</summary>
    public static CoefficientList Of(int classes, int columns, ReadOnlySpan<int> indices, ReadOnlySpan<double> values)
    {
        if (indices.Length == classes * columns)
            return Of(classes, values);

        Position nonzeros = Position.Of(values);
        foreach (ref int index in nonzeros.Indices.AsSpan())
            index = indices[index];
        return new(classes, columns, nonzeros.Indices, nonzeros.Values, given: null);
    }

    public double Dot(ReadOnlySpan<double> features, int place)
    {
        if (!isMostlyUsed)
            return Walk(features, place);

        // A service's own threads predict side by side, and should get the same bits whatever the number of cores.
        using var scope = new ComputeScope(threads: 1);
        double sum = Vectors.Dot(features, All.AsSpan(place * Columns, Columns));

        // A gap in a column whose coefficient is 0 must do no harm.
        return double.IsNaN(sum) ? Walk(features, place) : sum;
    }

    public double Walk<T>(ReadOnlySpan<T> features, int place)
        where T : INumberBase<T>
    {
        int first = place * Columns;
        double sum = 0;
        for (int entry = starts[place]; entry < starts[place + 1]; entry++)
            sum += Values[entry] * double.CreateTruncating(features[Indices[entry] - first]);
        return sum;
    }

    /// <summary>The product with a sparse row, whose columns may come in any order.</summary>
    public double Dot(ReadOnlySpan<int> columns, ReadOnlySpan<double> features, int place)
    {
        ReadOnlySpan<int> own = Indices.AsSpan(starts[place]..starts[place + 1]);
        double sum = 0;
        for (int k = 0; k < columns.Length; k++)
        {
            int found = own.BinarySearch(place * Columns + columns[k]);
            if (found >= 0)
                sum += Values[starts[place] + found] * features[k];
        }

        return sum;
    }
}
