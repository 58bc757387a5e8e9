#if MKL
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Cli;

/// <summary>A dense matrix whose products run on Math.NET's provider. Only a build with UseMkl has Math.NET.</summary>
internal static class MathNetForm
{
    /// <summary>The provider's name, which is Math.NET's managed one if its MKL wrapper does not load, and a copy of the operator.</summary>
    public static (string Provider, ILinearOperator Operator) Of(ILinearOperator source, int? threads)
    {
        string provider = Control.TryUseNativeMKL() ? "mathnet-mkl" : "mathnet-managed";
        Control.MaxDegreeOfParallelism = threads ?? Environment.ProcessorCount;
        double[] entries = new double[source.Rows * source.Columns],
            x = new double[source.Columns],
            y = new double[source.Rows];
        for (int j = 0; j < x.Length; j++)
        {
            x[j] = 1;
            source.Apply(x, entries.AsSpan(j * y.Length, y.Length));
            x[j] = 0;
        }

        Matrix<double> matrix = Matrix<double>.Build.Dense(y.Length, x.Length, entries);
        return (
            provider,
            new CallbackOperator(
                y.Length,
                x.Length,
                OnSpans(matrix.Multiply, x, y),
                OnSpans(matrix.TransposeThisAndMultiply, y, x)
            )
        );
    }

    private static Action<ReadOnlySpan<double>, Span<double>> OnSpans(
        Action<Vector<double>, Vector<double>> multiply,
        double[] input,
        double[] output
    )
    {
        Vector<double> from = Vector<double>.Build.Dense(input),
            to = Vector<double>.Build.Dense(output);
        return (vector, result) =>
        {
            vector.CopyTo(input);
            multiply(from, to);
            output.CopyTo(result);
        };
    }
}
#endif
