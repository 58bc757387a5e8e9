using System.Text;
using ScottPlot;
using SkiaSharp;

namespace L1Native.Cli;

/// <summary>
/// The font of all plots. Skia reads the system's font folder itself, so it needs no fontconfig, but with no font it
/// would draw no text.
/// </summary>
internal sealed class PlotFont(SKTypeface face) : IFontResolver
{
    public const string Variable = "L1NATIVE_FONT";

    /// <summary>A font that lacks one of these cannot label an axis.</summary>
    private const string EssentialCharacters = "Aa0-";

    private static readonly string[] Preferred =
    [
        "DejaVu Sans",
        "Segoe UI",
        "Helvetica Neue",
        "Noto Sans",
        "Liberation Sans",
        "Arial",
    ];

    /// <summary>Gives ScottPlot the font in a file or, with none given, an installed one. Returns its name.</summary>
    public static string Register(string? file)
    {
        SKTypeface face = string.IsNullOrEmpty(file) ? RequireInstalled() : Load(file);
        Fonts.FontResolvers.Insert(0, new PlotFont(face));
        return face.FamilyName;
    }

    /// <summary>The usual font, unless another installed one has characters of this text that it lacks.</summary>
    public static string For(string text, string usualFont)
    {
        if (Typeface(usualFont).ContainsGlyphs(text))
            return usualFont;
        return FindInstalled(EssentialCharacters + text)?.FamilyName ?? usualFont;
    }

    /// <summary>Harmless text in which characters that the font lacks are spelled out, lest they vanish.</summary>
    public static string Spell(string text, string font)
    {
        IEnumerable<Rune> characters = SafeText.ForTerminal(text).EnumerateRunes();
        return string.Concat(characters.Select(character => Spell(character, font)));
    }

    public SKTypeface? CreateTypeface(string fontName, FontWeight weight, FontSlant slant, FontSpacing spacing) =>
        fontName == face.FamilyName ? face : null;

    public SKTypeface? CreateTypeface(string fontName, bool bold, bool italic) =>
        fontName == face.FamilyName ? face : null;

    private static string Spell(Rune character, string font) =>
        Typeface(font).ContainsGlyph(character.Value) ? character.ToString() : $"\\u{character.Value:X4}";

    private static SKTypeface Typeface(string font) => Fonts.GetTypeface(font, bold: false, italic: false);

    private static SKTypeface Load(string file)
    {
        SKTypeface? loaded = SKTypeface.FromFile(file);
        if (loaded is null || !loaded.ContainsGlyphs(EssentialCharacters))
            throw new ArgumentException($"{Variable} is '{file}', which is not a font with Latin letters.");
        return loaded;
    }

    private static SKTypeface RequireInstalled() =>
        FindInstalled(EssentialCharacters)
        ?? throw new ArgumentException(
            "--plot needs a font, and none is installed. "
                + $"Install one, such as fonts-dejavu-core, or set {Variable} to a .ttf file."
        );

    private static SKTypeface? FindInstalled(string characters)
    {
        SKFontManager manager = SKFontManager.Default;
        foreach (string family in manager.FontFamilies.OrderByDescending(Preferred.Contains))
        {
            SKTypeface? candidate = manager.MatchFamily(family, SKFontStyle.Normal);
            if (candidate is not null && candidate.ContainsGlyphs(characters))
                return candidate;
        }

        return null;
    }
}
