using System.Text.Json;

namespace L1Native.IO;

/// <summary>
/// Writes the operator of a problem file. A part that the format cannot describe goes beside it as a matrix.
/// </summary>
internal sealed class OperatorWriter(OutputFile file)
{
    private readonly Dictionary<ILinearOperator, string> matrixNames = new(ReferenceEqualityComparer.Instance);

    public static string NameOf<T>(T member)
        where T : struct, Enum => member.ToString().ToLowerInvariant();

    /// <summary>Whether the first version of the format lacks the operator's kind.</summary>
    public static bool IsInParts(ILinearOperator a) => a is ComposedOperator or ImageOperator or SelectionOperator;

    /// <summary>They come first, so that a problem file never names a matrix that is not there.</summary>
    public void WriteMatrices(ILinearOperator a)
    {
        foreach (ILinearOperator part in (a as ComposedOperator)?.Parts ?? [])
            WriteMatrices(part);
        if (a is PartialDct || IsInParts(a) || matrixNames.ContainsKey(a))
            return;

        string number = matrixNames.Count == 0 ? "" : Invariant($".{matrixNames.Count + 1}");
        matrixNames[a] = $"{Path.GetFileName(file.Path)}{number}.mtx";
        file.Beside(matrixNames[a]).WriteText(text => MarketWriter.Write(text, a));
    }

    public void Write(Utf8JsonWriter writer, ILinearOperator a)
    {
        writer.WriteStartObject();
        writer.WriteString("kind", KindOf(a));
        switch (a)
        {
            case PartialDct dct:
                WriteRows(writer, dct.Columns, dct.RowIndices);
                break;
            case SelectionOperator selection:
                WriteRows(writer, selection.Columns, selection.RowIndices);
                break;
            case ImageOperator image:
                WriteOnImage(writer, image);
                break;
            case ComposedOperator composed:
                WriteParts(writer, composed);
                break;
            default:
                writer.WriteString("file", matrixNames[a]);
                break;
        }

        writer.WriteEndObject();
    }

    private static string KindOf(ILinearOperator a) =>
        a switch
        {
            PartialDct => "dct",
            SelectionOperator => "select",
            DctOperator => "dct2",
            WaveletOperator => "wavelet",
            ConvolutionOperator => "convolution",
            ComposedOperator composed => NameOf(composed.Kind),
            _ => "matrix",
        };

    private static void WriteRows(Utf8JsonWriter writer, int columns, ReadOnlySpan<int> rows)
    {
        writer.WriteNumber("columns", columns);
        writer.WriteStartArray("rows");
        foreach (int row in rows)
            writer.WriteNumberValue(row);
        writer.WriteEndArray();
    }

    private static void WriteOnImage(Utf8JsonWriter writer, ImageOperator image)
    {
        writer.WriteNumbers("shape", [image.Height, image.Width]);
        if (image is WaveletOperator wavelet)
        {
            writer.WriteString("family", NameOf(wavelet.Family));
            writer.WriteNumber("levels", wavelet.Levels);
        }

        if (image is ConvolutionOperator convolution)
        {
            writer.WriteStartArray("kernel");
            foreach (ReadOnlyMemory<double> row in convolution.Kernel)
                writer.WriteNumbers(row.Span);
            writer.WriteEndArray();
        }
    }

    private void WriteParts(Utf8JsonWriter writer, ComposedOperator composed)
    {
        writer.WritePropertyName("of");
        if (composed.Kind == Composition.Adjoint)
        {
            Write(writer, composed.Parts[0]);
            return;
        }

        writer.WriteStartArray();
        foreach (ILinearOperator part in composed.Parts)
            Write(writer, part);
        writer.WriteEndArray();
    }
}
