namespace Centroidal;

/// <summary>
/// The graph along which clusters may merge, over the rows with weight: the caller's edges, or each row's nearest
/// neighbours. A tree needs a connected graph, so if it falls into components, every two of them are bridged by an edge
/// between their nearest rows, as in scikit-learn.
/// </summary>
internal static class Connectivity
{
    /// <summary>What an edge takes while it is listed, sorted and merged along.</summary>
    private const int BytesPerEdge = 64;

    private static Setting Neighbors => new("AgglomerativeOptions.NeighborCount");

    /// <summary>The distinct edges, in order, each with its lower row first. Rows are those of the kept view.</summary>
    public static RowPair[] Of(
        AgglomerativeOptions options, ZeroWeightRows all, List<Diagnostic> notes, FitContext context)
    {
        var rows = all.Kept.Reweighted(null);
        var edges = options.Edges is { } given
            ? AmongKeptRows(given, all)
            : ToNeighbors(rows, Math.Min(options.NeighborCount!.Value, rows.Count - 1), context);
        var sets = new DisjointSets(rows.Count);
        foreach (var edge in edges)
            sets.Join(edge.First, edge.Second);
        var labels = sets.Labels(Numbering.Identity(rows.Count));
        if (labels.Max() + 1 is > 1 and var components)
        {
            var remedy = options.Edges is null
                ? (Sentence)$"Use more neighbours ({Neighbors})"
                : (Sentence)$"Add edges ({new Setting("AgglomerativeOptions.Edges")})";
            MemoryLimit.Require(components * (components - 1.0) / 2 * BytesPerEdge, null,
                $"Joining the {components} separate parts of the graph", $"{remedy}.");
            Bridge(rows, labels, components, edges, context);
            notes.Add(new(DiagnosticCode.Guessed,
                $"The graph falls into {components} separate parts, so every two were joined at their nearest rows, " +
                $"and a cluster may span them. {remedy} to connect it."));
        }
        return Distinct(edges);
    }

    private static List<RowPair> AmongKeptRows(IReadOnlyList<RowPair> given, ZeroWeightRows all)
    {
        var places = new int[all.KeptRows.Length + all.Rows.Length];
        Array.Fill(places, -1);
        for (var place = 0; place < all.KeptRows.Length; place++)
            places[all.KeptRows[place]] = place;
        var edges = new List<RowPair>(given.Count);
        foreach (var (index, (first, second)) in given.Index())
        {
            if ((uint)first >= places.Length || (uint)second >= places.Length)
            {
                throw new ClusteringException(DiagnosticCode.InvalidOption,
                    $"Edge {index + 1} joins the indices {first} and {second}, but the rows' indices run from 0 to " +
                    $"{places.Length - 1}. Correct it.");
            }
            if (places[first] >= 0 && places[second] >= 0)
                edges.Add(new RowPair(places[first], places[second]));
        }
        return edges;
    }

    private static List<RowPair> ToNeighbors(MetricView rows, int count, FitContext context)
    {
        if (count == 0)
            return [];
        MemoryLimit.Require((double)rows.Count * count * BytesPerEdge, null,
            $"A graph of {count} neighbours for each of {rows.Count} rows", $"Use fewer ({Neighbors}).");
        var search = new NeighborOptions(count) { Metric = rows.Metric };
        var nearest = NearestNeighbors.Find(rows.Points, null, search, context).AllIndices;
        var edges = new List<RowPair>(nearest.Length);
        for (var i = 0; i < nearest.Length; i++)
            edges.Add(new RowPair(i / count, nearest[i]));
        return edges;
    }

    /// <summary>Searches each component from the rows of those that are smaller, which are usually few.</summary>
    private static void Bridge(MetricView rows, int[] labels, int components, List<RowPair> edges, FitContext context)
    {
        Numbering.LargestFirst(labels, components, null);
        int[] sizes = Numbering.Sizes(labels, components), order = [.. Numbering.Identity(rows.Count).OrderBy(Label)];
        for (int component = 0, first = 0; component < components - 1; first += sizes[component++])
        {
            context.Report("joining the graph", component, components - 1);
            int[] own = order[first..(first + sizes[component])], others = order[(first + own.Length)..];
            var nearest = NearestNeighbors.Search(
                rows.Beside(rows.Points.Take(own)), rows.Beside(rows.Points.Take(others)), 1, false, context.Quiet());
            for (int other = component + 1, start = 0; other < components; start += sizes[other++])
            {
                var best = start;
                for (var i = start + 1; i < start + sizes[other]; i++)
                    best = nearest.AllDistances[i] < nearest.AllDistances[best] ? i : best;
                edges.Add(new RowPair(others[best], own[nearest.AllIndices[best]]));
            }
        }

        int Label(int row) => labels[row];
    }

    private static RowPair[] Distinct(List<RowPair> edges)
    {
        var keys = edges.ConvertAll(edge =>
            ((long)Math.Min(edge.First, edge.Second) << 32) + Math.Max(edge.First, edge.Second));
        keys.Sort();
        edges.Clear();
        for (var i = 0; i < keys.Count; i++)
        {
            var edge = new RowPair((int)(keys[i] >> 32), (int)keys[i]);
            if (edge.First != edge.Second && (i == 0 || keys[i] != keys[i - 1]))
                edges.Add(edge);
        }
        return [.. edges];
    }
}
