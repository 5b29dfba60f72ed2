using ScottPlot;

namespace Centroidal.Plots;

/// <summary>
/// Rows coloured by cluster, with the clusters' centres and numbers. Every figure of one map has the same axes.
/// </summary>
internal sealed class ClusterMap
{
    private const int MostTags = 200, MostCrosses = 1000;

    private readonly Projection projection;
    private readonly TrueShapes? truth;
    private readonly ScatterLayer dots;
    private readonly Axis x, y;
    private readonly Color[] colors;

    /// <param name="projection">The rows' places.</param>
    /// <param name="homes">Where each cluster lies, so that neighbours get different colours.</param>
    /// <param name="others">Any more places that the axes must hold.</param>
    /// <param name="truth">Each row's true label.</param>
    public ClusterMap(
        Projection projection, Coordinates[] homes, IEnumerable<Coordinates> others, IReadOnlyList<string>? truth)
    {
        this.projection = projection;
        this.truth = truth is null ? null : new TrueShapes(truth, projection.Rows.Length);
        dots = new ScatterLayer(projection.Rows, this.truth);
        (x, y) = projection.Axes([.. homes, .. others]);
        colors = Palette.Spread(homes, x, y);
    }

    public static Figure Of(
        Fitted fit, IReadOnlyList<string>? columns, IReadOnlyList<string>? truth, FitContext context)
    {
        var projection = new Projection(fit.Rows, fit.Steps, fit.ByDirection, columns, context);
        var centres = fit.Centres is null ? null : projection.Place(fit.Centres.Centroids);
        if (fit is { ByDirection: true, Rows.Dimensions: > 2, Centres: not KMedoidsModel })
            DrawIn(centres!, projection, fit.Clustering);
        var numbers = Numbering.Identity(fit.Clustering.ClusterCount);
        return Of(projection, [.. fit.Clustering.Labels], numbers, fit.Names, centres, truth);
    }

    public static Figure Of(
        Points points, IReadOnlyList<int> labels, IReadOnlyList<string>? columns, IReadOnlyList<string>? truth,
        FitContext context)
    {
        Require.Rows(points);
        var grouping = new Grouping(labels, points.Count, NoiseRule.Exclude);
        ColumnStatistics.Of(MetricView.Of(points.Reweighted(null), Metric.Euclidean, context), context);
        var projection = new Projection(points, [], byDirection: false, columns, context);
        return Of(projection, grouping.Groups, grouping.Labels, names: null, centres: null, truth);
    }

    /// <summary>
    /// A legend for clusters of these names; with more clusters than colours, their tags have to serve.
    /// </summary>
    public List<Key> Legend(IReadOnlyList<string> names, string? noise, bool hasCentres)
    {
        List<Key> keys = Palette.Suffices(names.Count)
            ? [.. names.Select((name, i) => new Key(name, MarkerShape.FilledCircle, colors[i]))]
            : [];
        if (noise is not null)
            keys.Add(new Key(noise, MarkerShape.FilledCircle, Palette.Noise));
        if (hasCentres && names.Count <= MostCrosses)
            keys.Add(new Key("Centre", MarkerShape.Eks, Colors.White));
        return [.. keys, .. truth?.Legend ?? []];
    }

    /// <param name="title">The title.</param>
    /// <param name="legend">The legend.</param>
    /// <param name="labels">Gives each row's cluster, when the figure is drawn.</param>
    /// <param name="marks">The clusters to point out.</param>
    public Figure Figure(string title, List<Key> legend, Func<int[]> labels, IReadOnlyList<ClusterMark> marks)
    {
        List<string> notes = [.. projection.Notes, .. dots.Notes];
        if (!Palette.Suffices(colors.Length))
            notes.Add("Colours repeat.");
        if (marks.Any(mark => mark.From is not null))
            notes.Add("Each centre then moves, along its line, to the middle of its rows.");
        var chart = new Chart(x, y, sheet =>
        {
            dots.Draw(sheet, labels(), colors);
            Draw(sheet, marks);
        });
        return new Figure(title, string.Join(' ', notes), chart with { Legend = legend }) { Height = 580 };
    }

    private static Figure Of(
        Projection projection, int[] labels, int[] numbers, IReadOnlyList<string>? names, Coordinates[]? centres,
        IReadOnlyList<string>? truth)
    {
        var members = new Membership(labels, numbers.Length);
        var homes = centres ?? [.. numbers.Select((_, cluster) => Middle(projection.Rows, members[cluster]))];
        var map = new ClusterMap(projection, homes, [], truth);
        var tags = Array.ConvertAll(numbers, number => FormattableString.Invariant($"{number}"));
        string[] keys = [.. tags
            .Select((tag, i) => names is null ? $"Cluster {tag}" : $"{tag}: {Wording.Shorten(names[i], 20)}")
            .Select((name, i) => $"{name} ({Numerals.Whole(members[i].Length)})")];
        var noise = labels.AsSpan().Count(-1);
        var noiseKey = noise == 0 ? null : $"{(centres is null ? "Noise" : "Unassigned")} ({Numerals.Whole(noise)})";
        return map.Figure(
            $"{Numerals.Count(labels.Length, "row")} in {Numerals.Count(numbers.Length, "cluster")}",
            map.Legend(keys, noiseKey, centres is not null),
            () => labels,
            [.. homes.Select((home, cluster) => new ClusterMark(cluster, tags[cluster], home, centres is not null))]);
    }

    /// <summary>
    /// Moves each centre's mark to the mean of its projected rows. Under cosine a centre has unit length, while the
    /// mean of scattered directions is shorter, so the centre itself would be drawn far outside its rows.
    /// </summary>
    private static void DrawIn(Coordinates[] centres, Projection projection, ClusteringResult clustering)
    {
        var members = new Membership(clustering.LabelArray, centres.Length);
        for (var cluster = 0; cluster < centres.Length; cluster++)
            centres[cluster] = members[cluster].IsEmpty ? centres[cluster] : Mean(projection.Rows, members[cluster]);
    }

    private static Coordinates Mean(Coordinates[] places, ReadOnlySpan<int> rows)
    {
        double x = 0, y = 0;
        foreach (var row in rows)
            (x, y) = (x + (places[row].X / rows.Length), y + (places[row].Y / rows.Length));
        return new Coordinates(x, y);
    }

    /// <summary>
    /// The row nearest to the mean of these rows, which unlike the mean lies on a cluster of any shape.
    /// </summary>
    private static Coordinates Middle(Coordinates[] places, ReadOnlySpan<int> rows)
    {
        var (mean, middle, least) = (Mean(places, rows), places[0], double.PositiveInfinity);
        foreach (var row in rows)
        {
            if (double.Hypot(places[row].X - mean.X, places[row].Y - mean.Y) is var distance && distance < least)
                (middle, least) = (places[row], distance);
        }
        return middle;
    }

    private void Draw(DataArea sheet, IReadOnlyList<ClusterMark> marks)
    {
        var reach = colors.Length switch { <= 20 => 5.5f, <= MostTags => 3, _ => 1.8f };
        foreach (var mark in marks.Where(mark => mark.IsCentre && colors.Length <= MostCrosses))
        {
            if (mark.From is { } from)
                sheet.Line([from, mark.Place], Palette.Muted, 1.2f);
            sheet.Paint((canvas, _) =>
                DataArea.DrawCross(canvas, sheet.ToPixel(mark.Place), reach, colors[mark.Cluster]));
            sheet.Reserve(mark.Place, reach);
        }
        foreach (var mark in colors.Length <= MostTags ? marks : [])
            sheet.Tag(mark.Place, mark.Tag, mark.IsCentre ? (reach * 1.5f) + 1 : 4, colors.Length <= 20 ? 14 : 10);
    }
}

/// <summary>
/// A cluster's tag on a map, with a cross if the place is its centre, and a line from where that was before.
/// </summary>
internal sealed record ClusterMark(int Cluster, string Tag, Coordinates Place, bool IsCentre, Coordinates? From = null);
