using System.Globalization;
using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>Argument checks whose messages name the cause.</summary>
internal static class Require
{
    public static void That(bool holds, string message)
    {
        if (!holds)
            throw new ArgumentException(message);
    }

    /// <summary>Checks a number against a rule, given in words that follow "must be".</summary>
    public static void Value(bool holds, double value, string name, string rule)
    {
        if (holds)
            return;
        string message = string.Create(CultureInfo.InvariantCulture, $"{name} must be {rule}, but is {value}.");
        throw new ArgumentException(message);
    }

    public static void Positive(double value, string name) =>
        Value(value is > 0 and < double.PositiveInfinity, value, name, "positive and finite");

    public static void NotNegative(double value, string name) =>
        Value(value is >= 0 and < double.PositiveInfinity, value, name, "finite and not negative");

    public static void Length(int actual, int expected, string name)
    {
        if (actual != expected)
            throw WrongLength(actual, expected, name);
    }

    public static void LengthIfGiven(int actual, int expected, string name)
    {
        if (actual > 0)
            Length(actual, expected, name);
    }

    /// <summary>Checks a product's sizes, and returns its input, as a copy if the result would overwrite it.</summary>
    public static ReadOnlySpan<double> Product(ILinearOperator a, ReadOnlySpan<double> x, Span<double> result)
    {
        Length(x.Length, a.Columns, "The vector over columns");
        Length(result.Length, a.Rows, "The vector over rows");
        return ApartFrom(x, result);
    }

    /// <inheritdoc cref="Product"/>
    public static ReadOnlySpan<double> AdjointProduct(ILinearOperator a, ReadOnlySpan<double> y, Span<double> result)
    {
        Length(result.Length, a.Columns, "The vector over columns");
        Length(y.Length, a.Rows, "The vector over rows");
        return ApartFrom(y, result);
    }

    /// <summary>An input, as a copy if a result would overwrite it.</summary>
    public static ReadOnlySpan<double> ApartFrom(ReadOnlySpan<double> input, Span<double> result) =>
        input.Overlaps(result) ? input.ToArray() : input;

    /// <summary>Checks that every entry is finite and at least <paramref name="least"/>.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Finite(ReadOnlySpan<double> values, string name, double least = double.MinValue)
    {
        for (int i = 0; i < values.Length; i++)
        {
            if (!(values[i] >= least && values[i] <= double.MaxValue))
                throw BadEntry(name, i, values[i], least == 0 ? "finite and not negative" : "finite");
        }
    }

    /// <summary>Checks that indices lie from 0 up to <paramref name="count"/>.</summary>
    public static void Within(ReadOnlySpan<int> indices, int count, string kind)
    {
        foreach (int index in indices)
        {
            if ((uint)index >= (uint)count)
                throw new ArgumentException($"The {kind} index {index} is outside 0 to {count - 1}.");
        }
    }

    /// <summary>Checks that indices are distinct, and lie from 0 up to <paramref name="count"/>.</summary>
    public static void Distinct(ReadOnlySpan<int> indices, int count, string kind)
    {
        Within(indices, count, kind);
        bool[] seen = new bool[count];
        foreach (int index in indices)
        {
            if (seen[index])
                throw new ArgumentException($"The {kind} index {index} is given twice.");
            seen[index] = true;
        }
    }

    public static ArgumentException BadEntry(string name, int index, double value, string rule) =>
        new(
            string.Create(
                CultureInfo.InvariantCulture,
                $"{name} must be {rule}, but entry {index + 1} (counting from 1) is {value}."
            )
        );

    private static ArgumentException WrongLength(int actual, int expected, string name) =>
        new($"{name} has {actual} entries: expected {expected} entries.");
}
