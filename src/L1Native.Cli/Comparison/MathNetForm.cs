#if MKL
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Cli;

/// <summary>A dense matrix whose products run on Math.NET's provider. Only a build with UseMkl has Math.NET.</summary>
internal static class MathNetForm
{
    /// <summary>Returns the provider's name. It is Math.NET's managed one if its MKL wrapper does not load.</summary>
    public static string ChooseProvider(int? threads)
    {
        bool hasMkl = Control.TryUseNativeMKL();
        Control.MaxDegreeOfParallelism = threads ?? Environment.ProcessorCount;
        return hasMkl ? "mathnet-mkl" : "mathnet-managed";
    }

    public static ILinearOperator CopyOf(ILinearOperator source)
    {
        Matrix<double> matrix = Matrix<double>.Build.Dense(source.Rows, source.Columns, EntriesByColumn(source));
        double[] x = new double[source.Columns];
        double[] y = new double[source.Rows];
        var apply = OnSpans(matrix.Multiply, x, y);
        var applyAdjoint = OnSpans(matrix.TransposeThisAndMultiply, y, x);
        return new CallbackOperator(source.Rows, source.Columns, apply, applyAdjoint);
    }

    private static double[] EntriesByColumn(ILinearOperator source)
    {
        double[] entries = new double[source.Rows * source.Columns];
        double[] unit = new double[source.Columns];
        for (int j = 0; j < source.Columns; j++)
        {
            unit[j] = 1;
            source.Apply(unit, entries.AsSpan(j * source.Rows, source.Rows));
            unit[j] = 0;
        }

        return entries;
    }

    /// <summary>Math.NET's vectors wrap arrays, so each product copies through these two.</summary>
    private static Action<ReadOnlySpan<double>, Span<double>> OnSpans(
        Action<Vector<double>, Vector<double>> multiply,
        double[] input,
        double[] output
    )
    {
        Vector<double> from = Vector<double>.Build.Dense(input);
        Vector<double> to = Vector<double>.Build.Dense(output);
        return (vector, result) =>
        {
            vector.CopyTo(input);
            multiply(from, to);
            output.CopyTo(result);
        };
    }
}
#endif
