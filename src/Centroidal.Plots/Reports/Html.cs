using System.Globalization;
using System.Net;
using System.Runtime.CompilerServices;
using System.Text;

namespace Centroidal.Plots;

/// <summary>
/// Markup made from an interpolated string, in which every inserted string is escaped. There is no other way in.
/// </summary>
[InterpolatedStringHandler]
internal readonly struct Html(int literalLength, int formattedCount)
{
    private readonly StringBuilder markup = new(literalLength + (16 * formattedCount));

    public static Html None => new(0, 0);

    public static Html Of(Html markup) => markup;

    /// <summary>
    /// A picture, held in the page itself. As an image, an SVG file can neither run nor load anything.
    /// </summary>
    public static Html Of(Picture? picture, string kind = "chart")
    {
        if (picture is null)
            return None;
        using var svg = new MemoryStream();
        picture.Write(svg, PictureFormat.Svg);
        var source = "data:image/svg+xml;base64," + Convert.ToBase64String(svg.ToArray());
        return $"<figure class=\"{kind}\"><img alt=\"{picture.Title}\" src=\"{source}\"></figure>";
    }

    public static Html Each<T>(IEnumerable<T> items, Func<T, Html> write)
    {
        var all = None;
        foreach (var item in items)
            all.AppendFormatted(write(item));
        return all;
    }

    public static Html If(bool condition, Html markup) => condition ? markup : None;

    /// <summary>
    /// A user's name for something, cut short if it is long, and set apart in case it runs right to left.
    /// </summary>
    public static Html Name(string name) => name.Length <= 60
        ? Of($"<bdi>{name}</bdi>")
        : Of($"<bdi title=\"{Wording.Shorten(name, 500)}\">{Wording.Shorten(name, 60)}</bdi>");

    /// <summary>Headings of columns of numbers.</summary>
    public static Html Headings(params IEnumerable<string> names) =>
        Each(names, name => $"<th class=\"n\">{Name(name)}</th>");

    /// <summary>A table cell that holds a number.</summary>
    public static Html Number(string number) => $"<td class=\"n\">{number}</td>";

    public static Html Note(string text) => $"<span class=\"note\">{text}</span>";

    /// <summary>A short phrase on a tinted ground, which is of the kind "high", "low", "word" or "value".</summary>
    public static Html Chip(string kind, Html phrase) => $"<span class=\"trait {kind}\">{phrase}</span> ";

    /// <summary>A user's text in quotation marks, cut short if it is long; nothing if it is empty.</summary>
    public static Html Quote(string text, int length = 300) =>
        If(text != "", $"<q><bdi>{Wording.Shorten(text, length)}</bdi></q>");

    /// <summary>A table cell with a share, as a percentage and as a bar beside that of the largest share.</summary>
    public static Html Bar(double share, double largest) => $"""
        <td class="share"><span
        style="width:{(largest > 0 ? 60 * share / largest : 0)}px"></span>{Numerals.Percent(share)}</td>
        """;

    /// <summary>A table. On a narrow screen it scrolls sideways, unless its kind is "cards", whose rows wrap.</summary>
    public static Html Table(Html headings, IEnumerable<Html> rows, string kind = "grid") => $"""
        <div class="scroll"><table class="{kind}"><thead><tr>{headings}</tr></thead><tbody>
        {Each(rows, row => $"<tr>{row}</tr>\n")}</tbody></table></div>
        """;

    public void AppendLiteral(string literal) => markup.Append(literal);

    public void AppendFormatted(string? text) => markup.Append(WebUtility.HtmlEncode(TextLine.OneLine(text ?? "")));

    public void AppendFormatted(double number) => markup.Append(CultureInfo.InvariantCulture, $"{number:0.##}");

    public void AppendFormatted(Html inner) => markup.Append(inner.markup);

    public override string ToString() => markup.ToString();
}
