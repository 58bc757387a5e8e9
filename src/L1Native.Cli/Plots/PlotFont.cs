using ScottPlot;
using SkiaSharp;

namespace L1Native.Cli;

/// <summary>The font of all plots. Skia reads the system's font folder itself, so it needs no fontconfig, but with no font it would draw no text.</summary>
internal sealed class PlotFont(SKTypeface face) : IFontResolver
{
    public const string Variable = "L1NATIVE_FONT";

    private static readonly string[] Preferred =
    [
        "DejaVu Sans",
        "Segoe UI",
        "Helvetica Neue",
        "Noto Sans",
        "Liberation Sans",
        "Arial",
    ];

    /// <summary>Gives the name under which ScottPlot finds the font in a file or, with none given, an installed one.</summary>
    public static string Find(string? file)
    {
        SKTypeface face = string.IsNullOrEmpty(file)
            ? Installed()
                ?? throw new ArgumentException(
                    $"--plot needs a font, and none is installed. Install one, such as fonts-dejavu-core, or set {Variable} to a .ttf file."
                )
            : Usable(SKTypeface.FromFile(file))
                ?? throw new ArgumentException($"{Variable} is '{file}', which is not a font with Latin letters.");
        Fonts.FontResolvers.Insert(0, new PlotFont(face));
        return face.FamilyName;
    }

    /// <summary>That font, unless another installed one has characters of this text that it lacks.</summary>
    public static string For(string text, string font) =>
        Fonts.GetTypeface(font, bold: false, italic: false).ContainsGlyphs(text)
            ? font
            : Installed(text)?.FamilyName ?? font;

    /// <summary>Harmless text in which characters that the font lacks are spelled out, since they would otherwise vanish.</summary>
    public static string Spell(string text, string font) =>
        string.Concat(
            SafeText
                .ForTerminal(text)
                .EnumerateRunes()
                .Select(rune =>
                    Fonts.GetTypeface(font, bold: false, italic: false).ContainsGlyph(rune.Value)
                        ? rune.ToString()
                        : $"\\u{rune.Value:X4}"
                )
        );

    public SKTypeface? CreateTypeface(string fontName, FontWeight weight, FontSlant slant, FontSpacing spacing) =>
        fontName == face.FamilyName ? face : null;

    public SKTypeface? CreateTypeface(string fontName, bool bold, bool italic) =>
        fontName == face.FamilyName ? face : null;

    private static SKTypeface? Installed(string text = "") =>
        SKFontManager
            .Default.FontFamilies.OrderByDescending(Preferred.Contains)
            .Select(family => Usable(SKFontManager.Default.MatchFamily(family, SKFontStyle.Normal), text))
            .FirstOrDefault(found => found is not null);

    private static SKTypeface? Usable(SKTypeface? candidate, string text = "") =>
        candidate?.ContainsGlyphs("Aa0-" + text) == true ? candidate : null;
}
