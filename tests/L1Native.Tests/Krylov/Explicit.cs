using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Tests.Krylov;

/// <summary>A symmetric matrix that counts its products.</summary>
internal sealed class Explicit(Matrix<double> matrix) : ISymmetricOperator
{
    private readonly (int Row, int Column, double Value)[] entries = [.. matrix.EnumerateIndexed(Zeros.AllowSkip)];

    public Matrix<double> Matrix => matrix;

    public int Products { get; private set; }

    public int Size => matrix.RowCount;

    public bool IsInterrupted => false;

    /// <summary>A matrix with the given eigenvalues and random eigenvectors.</summary>
    public static Explicit WithSpectrum(params double[] eigenvalues)
    {
        Matrix<double> q = Matrix<double>.Build.Random(eigenvalues.Length, eigenvalues.Length, 1).QR().Q;
        return new(q * Matrix<double>.Build.DiagonalOfDiagonalArray(eigenvalues) * q.Transpose());
    }

    public static Explicit Diagonal(params double[] entries) =>
        new(Matrix<double>.Build.DiagonalOfDiagonalArray(entries));

    public void Apply(ReadOnlySpan<double> vector, Span<double> result)
    {
        Products++;
        result[..Size].Clear();
        foreach ((int row, int column, double value) in entries)
            result[row] += value * vector[column];
    }

    public double Curvature(double[] d) => entries.Sum(entry => d[entry.Row] * entry.Value * d[entry.Column]);
}
