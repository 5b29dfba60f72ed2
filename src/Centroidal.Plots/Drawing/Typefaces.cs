using SkiaSharp;

namespace Centroidal.Plots;

/// <summary>The installed fonts, sans-serif ones first. There may be none.</summary>
internal static class Typefaces
{
    private static readonly string[] Preferred =
        ["Segoe UI", "Helvetica Neue", "Arial", "Liberation Sans", "Noto Sans", "Open Sans", "Roboto", "DejaVu Sans"];

    private static readonly Family[] Installed = [.. SKFontManager.Default.FontFamilies
        .Where(name => !string.IsNullOrEmpty(name)).OrderBy(Rank).ThenBy(name => name, StringComparer.Ordinal)
        .Select(name => new Family(Load(name, SKFontStyle.Normal), Load(name, SKFontStyle.Bold)))];

    /// <summary>The fonts that an SVG file asks its viewer for.</summary>
    public static string CssList { get; } = string.Join(", ", Preferred.Select(name => $"'{name}'")) + ", sans-serif";

    public static bool Any => Array.Exists(Installed, family => family.Regular.Value is not null);

    /// <summary>The first font that has every character of the text, or else the first of all, or else null.</summary>
    public static SKFont? For(string text, float size, bool bold)
    {
        SKTypeface? first = null;
        foreach (var family in Installed)
        {
            if ((bold ? family.Bold : family.Regular).Value is not { } typeface)
                continue;
            first ??= typeface;
            var font = Sized(typeface, size);
            if (font.ContainsGlyphs(text))
                return font;
            font.Dispose();
        }
        return first is null ? null : Sized(first, size);
    }

    private static SKFont Sized(SKTypeface typeface, float size) =>
        new(typeface, size) { Subpixel = true, LinearMetrics = true, Hinting = SKFontHinting.None };

    private static Lazy<SKTypeface?> Load(string name, SKFontStyle style) =>
        new(() => SKFontManager.Default.MatchFamily(name, style) is { GlyphCount: > 0 } typeface ? typeface : null);

    private static int Rank(string name) => Array.IndexOf(Preferred, name) is >= 0 and var rank ? rank
        : name.Contains("Mono", StringComparison.Ordinal) ? Preferred.Length + 1
        : name.Contains("Sans", StringComparison.Ordinal) ? Preferred.Length
        : Preferred.Length + 2;

    private sealed record Family(Lazy<SKTypeface?> Regular, Lazy<SKTypeface?> Bold);
}
