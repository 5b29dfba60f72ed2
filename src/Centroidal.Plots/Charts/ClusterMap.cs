using ScottPlot;

namespace Centroidal.Plots;

/// <summary>
/// Rows coloured by cluster, with the clusters' centres and numbers. Every figure of one map has the same axes.
/// </summary>
internal sealed class ClusterMap
{
    private const int MostTags = 200, MostCrosses = 1000;

    private readonly IReadOnlyList<string> notes;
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
        : this(projection.Rows, projection.Axes([.. homes, .. others]), projection.Notes, homes, truth)
    {
    }

    private ClusterMap(
        Coordinates[] places, (Axis X, Axis Y) axes, IReadOnlyList<string> notes, Coordinates[] homes,
        IReadOnlyList<string>? truth)
    {
        (this.notes, (x, y)) = (notes, axes);
        this.truth = truth is null ? null : new TrueShapes(truth, places.Length);
        dots = new ScatterLayer(places, this.truth);
        colors = Palette.Spread(homes, x, y);
    }

    /// <summary>The map of a fit, with a few words beside each cluster's number if there are captions.</summary>
    public static Figure Of(
        Fitted fit, IReadOnlyList<string>? columns, IReadOnlyList<string>? truth, IReadOnlyList<string>? captions,
        FitContext context)
    {
        var projection = Projection.Of(fit, columns, context);
        var centres = fit.Clustering.Model?.OwnCentres is { } own ? projection.Place(own) : null;
        if (fit is { ByDirection: true, Rows.Dimensions: > 2, Centres: not KMedoidsModel })
            DrawIn(centres!, projection, fit.Clustering);
        var numbers = Numbering.Identity(fit.Clustering.ClusterCount);
        var clusters = new Clusters([.. fit.Clustering.Labels], numbers, fit.Names, captions, centres)
        {
            Outlines = fit.Clustering.Model is GaussianMixtureModel model ? GaussianOutlines.Of(model, projection) : [],
        };
        return Of(fit.Rows, fit.ByDirection, projection, clusters, truth, context);
    }

    public static Figure Of(
        Points points, Metric metric, IReadOnlyList<int> labels, IReadOnlyList<string>? columns,
        IReadOnlyList<string>? truth, FitContext context)
    {
        Require.Rows(points);
        var grouping = new Grouping(labels, points.Count, NoiseRule.Exclude);
        ColumnStatistics.Of(MetricView.AsStored(points.Reweighted(null), Metric.Euclidean, context), context);
        var projection = Projection.Of(points, metric, columns, context);
        var clusters = new Clusters(grouping.Groups, grouping.Labels, Names: null, Captions: null, Centres: null);
        return Of(points, byDirection: false, projection, clusters, truth, context);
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
        List<string> notes = [.. this.notes, .. dots.Notes];
        if (!Palette.Suffices(colors.Length))
            notes.Add("Colours repeat.");
        if (marks.Any(mark => mark.From is not null))
            notes.Add("Each centre then moves, along its line, to the middle of its rows.");
        if (marks.Any(mark => mark.Outline is not null))
            notes.Add("Each ellipse holds 95% of its Gaussian.");
        var chart = new Chart(x, y, sheet =>
        {
            dots.Draw(sheet, labels(), colors);
            Draw(sheet, marks);
        });
        var isCrowded = colors.Length is > 30 and <= MostTags && marks.Any(mark => mark.Caption != "");
        return new Figure(title, string.Join(' ', notes), chart with { Legend = legend })
        {
            Height = isCrowded ? 940 : 580,
        };
    }

    private static Figure Of(
        Points points, bool byDirection, Projection projection, Clusters clusters, IReadOnlyList<string>? truth,
        FitContext context)
    {
        var (labels, count) = (clusters.Labels, clusters.Numbers.Length);
        if (!NeighborMap.Suits(count, points.Dimensions, projection.Share))
        {
            var members = new Membership(labels, count);
            var homes = clusters.Centres
                ?? [.. clusters.Numbers.Select((_, cluster) => Middle(projection.Rows, members[cluster]))];
            return new ClusterMap(projection, homes, [], truth)
                .Of(clusters, labels, homes, clusters.Centres is not null);
        }
        if (truth is not null)
            Require.OnePerRow(truth.Count, points.Count, "true labels");
        var rows = byDirection
            ? MetricView.OfDirections(points, context, keepSparse: true)
            : MetricView.AsStored(points, Metric.Euclidean, context);
        var map = new NeighborMap(rows, labels, count, projection.Rows, context);
        var axes = (Axis.Around("", map.Places.Select(place => place.X)) with { Names = [] },
            Axis.Around("", map.Places.Select(place => place.Y)) with { Names = [] });
        List<string> notes =
        [
            $"Rows that are neighbours in {Numerals.Whole(points.Dimensions)} dimensions are drawn together, those " +
            "of one cluster most strongly. Gaps and areas mean little.",
        ];
        if (map.Rows.Length < points.Count)
            notes.Add($"A sample of {Numerals.Whole(map.Rows.Length)} rows is shown.");
        var shownTruth = truth is null ? null : Array.ConvertAll(map.Rows, row => truth[row]);
        return new ClusterMap(map.Places, axes, notes, map.Homes, shownTruth)
            .Of(clusters, Array.ConvertAll(map.Rows, row => labels[row]), map.Homes, areCentres: false);
    }

    /// <param name="clusters">The clusters.</param>
    /// <param name="shown">The cluster of each row that is drawn.</param>
    /// <param name="homes">Where to tag each cluster.</param>
    /// <param name="areCentres">Whether those places are the centres.</param>
    private Figure Of(Clusters clusters, int[] shown, Coordinates[] homes, bool areCentres)
    {
        var (labels, names) = (clusters.Labels, clusters.Names);
        var sizes = Numbering.Sizes(labels, homes.Length);
        var tags = Array.ConvertAll(clusters.Numbers, number => FormattableString.Invariant($"{number}"));
        string[] keys = [.. tags
            .Select((tag, i) => names is null ? $"Cluster {tag}" : $"{tag}: {Wording.Shorten(names[i], 20)}")
            .Select((name, i) => $"{name} ({Numerals.Whole(sizes[i])})")];
        var noise = labels.AsSpan().Count(-1);
        var noiseKey = noise == 0
            ? null
            : $"{(clusters.Centres is null ? "Noise" : "Unassigned")} ({Numerals.Whole(noise)})";
        return Figure(
            $"{Numerals.Count(labels.Length, "row")} in {Numerals.Count(homes.Length, "cluster")}",
            Legend(keys, noiseKey, areCentres),
            () => shown,
            [.. homes.Select((home, cluster) => new ClusterMark(cluster, tags[cluster], home, areCentres)
            {
                Caption = clusters.Captions?[cluster] ?? "",
                Outline = areCentres ? clusters.Outlines.ElementAtOrDefault(cluster) : null,
            }).Where(mark => mark.IsCentre || sizes[mark.Cluster] > 0)]);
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
        foreach (var mark in marks.Where(mark => mark.Outline is not null))
            sheet.Line(mark.Outline!, colors[mark.Cluster], 1.6f);
        foreach (var mark in marks.Where(mark => mark.IsCentre && colors.Length <= MostCrosses))
        {
            if (mark.From is { } from)
                sheet.Line([from, mark.Place], Palette.Muted, 1.2f);
            sheet.Paint((canvas, _) =>
                DataArea.DrawCross(canvas, sheet.ToPixel(mark.Place), reach, colors[mark.Cluster]));
            sheet.Reserve(mark.Place, reach);
        }
        if (colors.Length <= MostTags && marks.Any(mark => mark.Caption != ""))
        {
            DrawCaptions(sheet, marks);
            return;
        }
        foreach (var mark in colors.Length <= MostTags ? marks : [])
            sheet.Tag(mark.Place, mark.Tag, mark.IsCentre ? (reach * 1.5f) + 1 : 4, colors.Length <= 20 ? 14 : 10);
    }

    /// <summary>Writes each number with the first phrase of its caption, and the second phrase below.</summary>
    private void DrawCaptions(DataArea sheet, IReadOnlyList<ClusterMark> marks)
    {
        var (size, width) = colors.Length switch { <= 30 => (12f, 180f), <= 120 => (10.5f, 100f), _ => (9f, 70f) };
        foreach (var mark in marks)
        {
            var phrases = mark.Caption.Split(", ");
            string[] lines = [$"{mark.Tag} {phrases[0]}".TrimEnd(), .. phrases.Skip(1).Take(1)];
            sheet.Label(mark.Place, Array.ConvertAll(lines, line => TextLine.Fit(line, width, size, bold: true)), size);
        }
    }

    /// <summary>What a map shows of the clusters.</summary>
    /// <param name="Labels">Each row's index among the clusters, or -1.</param>
    /// <param name="Numbers">The number that each cluster is known by.</param>
    /// <param name="Names">The centres' names, for the legend.</param>
    /// <param name="Captions">A few words on each cluster.</param>
    /// <param name="Centres">The projected centres, if the method has any.</param>
    private sealed record Clusters(
        int[] Labels, int[] Numbers, IReadOnlyList<string>? Names, IReadOnlyList<string>? Captions,
        Coordinates[]? Centres)
    {
        /// <summary>A closed line about each centre, or none.</summary>
        public Coordinates[][] Outlines { get; init; } = [];
    }
}

/// <summary>
/// A cluster's tag on a map, with a cross if the place is its centre, and a line from where that was before.
/// </summary>
internal sealed record ClusterMark(int Cluster, string Tag, Coordinates Place, bool IsCentre, Coordinates? From = null)
{
    /// <summary>Phrases, with commas between them, to write after the tag.</summary>
    public string Caption { get; init; } = "";

    /// <summary>A closed line that shows the cluster's shape.</summary>
    public Coordinates[]? Outline { get; init; }
}
