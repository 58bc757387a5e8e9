namespace L1Native.Kernels;

/// <summary>In-place FFTs on a <i>strip</i>: split data with a separate transform in each lane.</summary>
internal unsafe interface IStripFft
{
    /// <summary>The elements that a strip must have room for.</summary>
    int Room { get; }

    /// <summary>Which element of the output holds a frequency.</summary>
    int Position(int frequency);

    void Transform(double* strip, FftDirection direction);
}
