using L1Native.Kernels;

namespace L1Native.Bench.Kernels;

/// <summary>One product with an operator on our own kernels, in either direction.</summary>
public abstract class ProductBenchmarks
{
    [Params(false, true, Priority = 1)]
    public bool Adjoint { get; set; }

    protected double[] Input { get; private set; } = [];

    protected double[] Output { get; private set; } = [];

    protected void MakeVectors(int rows, int columns)
    {
        Input = Inputs.Random(Adjoint ? rows : columns);
        Output = new double[Adjoint ? columns : rows];
    }

    protected void Multiply(ILinearOperator a)
    {
        using var scope = new ComputeScope(threads: 1, Backend.Managed);
        if (Adjoint)
            a.ApplyAdjoint(Input, Output);
        else
            a.Apply(Input, Output);
    }
}
