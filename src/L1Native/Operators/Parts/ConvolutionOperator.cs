namespace L1Native;

/// <summary>Circular convolution of an image with a kernel, such as a blur. Its adjoint is the correlation.</summary>
public sealed class ConvolutionOperator : ImageOperator
{
    /// <summary>So many multiply-adds for each pixel take about as long as the FFTs do.</summary>
    private const int MostDirectTaps = 32;

    private readonly IConvolver convolver;

    /// <summary>
    /// Copies a kernel, given by its rows. Its sides are odd and no longer than the image's, and its middle is at the
    /// origin.
    /// </summary>
    public ConvolutionOperator(int height, int width, IReadOnlyList<double[]> kernel)
        : base(height, width)
    {
        Validate(kernel);
        double[][] rows = [.. kernel.Select(row => row.ToArray())];
        Kernel = [.. rows.Select(row => new ReadOnlyMemory<double>(row))];

        // No frequency is amplified by more, and under a kernel without negative entries frequency 0 is by as much.
        double sum = rows.Sum(row => row.Sum(Math.Abs));
        NormBound = double.IsNormal(sum) ? sum : null;
        HasOrthonormalRows = false;

        double[][] oriented = Shape.IsSignal
            ?
            [
                [.. rows.SelectMany(row => row)],
            ]
            : rows;
        var direct = new DirectConvolver(Shape, oriented);
        convolver =
            direct.Taps <= MostDirectTaps ? direct
            : Shape.IsSignal ? new BlockConvolver(Shape, oriented[0])
            : new FourierConvolver(Shape, oriented);
    }

    /// <summary>The kernel's rows.</summary>
    public IReadOnlyList<ReadOnlyMemory<double>> Kernel { get; }

    private protected override void Transform(ReadOnlySpan<double> x, Span<double> result, FftDirection direction) =>
        convolver.Convolve(x, result, direction);

    private void Validate(IReadOnlyList<double[]> kernel)
    {
        ArgumentNullException.ThrowIfNull(kernel);
        for (int i = 0; i < kernel.Count; i++)
        {
            ArgumentNullException.ThrowIfNull(kernel[i], nameof(kernel));
            Require.Length(kernel[i].Length, kernel[0].Length, $"Row {i + 1} of the kernel");
            Require.Finite(kernel[i], $"Row {i + 1} of the kernel");
        }

        int height = kernel.Count;
        int width = height == 0 ? 0 : kernel[0].Length;
        Require.That(
            height % 2 == 1 && width % 2 == 1,
            $"The kernel is {height} x {width}, but its sides must be odd, so that it has a middle."
        );
        Require.That(
            height <= Height && width <= Width,
            $"The kernel is {height} x {width}, which does not fit in the image of {Height} x {Width}."
        );
    }
}
