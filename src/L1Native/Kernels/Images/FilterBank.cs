using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>
/// One step of a wavelet transform along one axis, in polyphase form: two channels go in, and two come out. Analysis
/// takes the even and the odd samples to the low and the high half. Synthesis is its transpose.
/// </summary>
internal sealed unsafe class FilterBank
{
    private readonly Tap[][] taps;
    private readonly double[][] weights;

    private FilterBank(Tap[] all)
    {
        taps =
        [
            [.. all.Where(tap => tap.Output == 0)],
            [.. all.Where(tap => tap.Output == 1)],
        ];
        weights = Array.ConvertAll(taps, some => Array.ConvertAll(some, tap => tap.Weight));
        Reach = all.Max(tap => Math.Abs(tap.Shift));
    }

    /// <summary>The bank that leaves an axis of length 1 as it is. It has only its first output.</summary>
    public static FilterBank Identity { get; } = new([new(Output: 0, Input: 0, Shift: 0, Weight: 1)]);

    /// <summary>How far an output's inputs lie from it, at most.</summary>
    public int Reach { get; }

    /// <summary>The filters are centred as in the periodization mode of PyWavelets.</summary>
    public static FilterBank Analysis(ReadOnlySpan<double> scaling)
    {
        var all = new List<Tap>();
        for (int m = 0; m < scaling.Length; m++)
        {
            int sample = m + 1 - scaling.Length / 2;
            double mirrored = scaling[^(m + 1)];
            all.Add(new(Output: 0, sample & 1, sample >> 1, scaling[m]));
            all.Add(new(Output: 1, sample & 1, sample >> 1, m % 2 == 0 ? mirrored : -mirrored));
        }

        return new([.. all]);
    }

    public FilterBank Transposed() =>
        new([.. taps.SelectMany(some => some).Select(tap => new Tap(tap.Input, tap.Output, -tap.Shift, tap.Weight))]);

    /// <summary>Filters along a row. Both channels must extend <see cref="Reach"/> beyond each end.</summary>
    [MethodImpl(Simd.Hot)]
    public void Along(int output, double* first, double* second, double* target, int length)
    {
        Tap[] some = taps[output];
        double** lines = stackalloc double*[some.Length];
        for (int t = 0; t < some.Length; t++)
            lines[t] = (some[t].Input == 0 ? first : second) + some[t].Shift;
        WeightedSum.Write(lines, weights[output], target, length);
    }

    /// <summary>Filters across the rows of two channels.</summary>
    [MethodImpl(Simd.Hot)]
    public void Across(int output, in Plane first, in Plane second, Segment stretch, double* target)
    {
        Tap[] some = taps[output];
        double** lines = stackalloc double*[some.Length];
        for (int t = 0; t < some.Length; t++)
            lines[t] = (some[t].Input == 0 ? first : second).WrappedRow(stretch.Row + some[t].Shift);
        WeightedSum.WriteWrapped(lines, weights[output], first.Width, stretch, target);
    }

    private readonly record struct Tap(int Output, int Input, int Shift, double Weight);
}
