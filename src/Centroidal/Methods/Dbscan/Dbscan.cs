using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// DBSCAN (Ester, Kriegel, Sander and Xu 1996): clusters of any shape, as many as the data has, with sparse rows left
/// as noise.
/// </summary>
/// <remarks>
/// A core row has enough neighbours within eps, and a cluster is the core rows that neighbours link, with the other
/// rows within eps of them. A row that two clusters reach joins the one whose first core row comes first. A row of
/// weight 0 is never a core row. No neighbourhood is stored, so memory does not depend on eps.
/// </remarks>
public static class Dbscan
{
    /// <summary>Clusters the rows.</summary>
    /// <exception cref="ClusteringException">The rows or the options cannot be used.</exception>
    public static DbscanResult Fit(
        Points points, DbscanOptions options,
        IProgress<FitProgress>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        return Run(points, options, new FitContext(options.Threads, progress, cancellationToken));
    }

    /// <summary>Measures the curve that eps is chosen from, whether or not the options give one.</summary>
    /// <exception cref="ClusteringException">The rows or the options cannot be used.</exception>
    public static KDistanceCurve KDistances(
        Points points, DbscanOptions options,
        IProgress<FitProgress>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        var context = new FitContext(options.Threads, progress, cancellationToken);
        return new KDistanceCurve(Prepare(points, options with { Eps = null }, context), options.MinSamples, context);
    }

    internal static DbscanResult Run(Points points, DbscanOptions options, FitContext context)
    {
        var search = Prepare(points, options, context);
        var curve = options.Eps is null ? new KDistanceCurve(search, options.MinSamples, context) : null;
        var eps = options.Eps ?? curve!.Eps;
        var (tree, limit) = (search.Tree, Boxes.ToCost(eps, options.Metric));

        var kinds = new PointKind[points.Count];
        var needed = Density.Needed(options.MinSamples);
        search.Run(tree.View, tree.Rows, () => new CoreCounter(tree, limit, needed, kinds), "core rows", context);
        var ranks = RankCores(search, kinds, limit, context);
        var (labels, coreRows) = LabelCores(tree, ranks);
        BorderCollector.Claim(
            search, ranks, limit, tree.View, Pick(tree.Rows, Places(kinds, PointKind.Sparse)), labels, context);
        var clusterCount = Number(labels, coreRows);
        Numbering.LargestFirst(labels, clusterCount, points.RowWeights);

        var cores = FittedRows.Of(points.Reweighted(null), coreRows, options.Metric);
        var model = new DbscanModel(cores, Pick(labels, coreRows), clusterCount, eps);
        List<Diagnostic> notes = curve is null ? [] : [curve.Announcement];
        if (clusterCount == 0)
        {
            notes.Add(new Diagnostic(DiagnosticCode.Unassigned,
                $"Every row is noise: none has {options.MinSamples} samples within {eps}. " +
                $"Raise eps, or lower the minimum of samples ({DbscanOptions.MinSamplesSetting})."));
        }
        return new DbscanResult(labels, coreRows, model, curve, notes);
    }

    /// <summary>Joins the sets of core rows that are neighbours, and returns the core rows' places.</summary>
    internal static int[] LinkCores(
        NeighborSearch search, PointKind[] kinds, double limit, DisjointSets sets, string stage, FitContext context)
    {
        var (tree, places) = (search.Tree, Places(kinds, PointKind.Core));
        var anchors = new int[tree.Nodes.Length];
        Array.Fill(anchors, CoreLinker.Mixed);
        search.Run(
            tree.View, Pick(tree.Rows, places), () => new CoreLinker(tree, kinds, places, limit, sets, anchors),
            stage, context);
        return places;
    }

    private static NeighborSearch Prepare(Points points, DbscanOptions options, FitContext context)
    {
        Require.AtLeast(options.MinSamples, 1, "The minimum of samples");
        Require.Positive(options.Eps ?? 1, "Eps");
        var rows = Density.CheckedRows(points, options.Metric, "DBSCAN", context, out var weight);
        if (options.Eps is null)
        {
            Density.RequireSamples(
                points, weight, KDistanceCurve.Rank(options.MinSamples), DbscanOptions.MinSamplesSetting);
        }
        return new NeighborSearch(rows, context);
    }

    /// <summary>
    /// For each place in the tree, the index of the first core row of its cluster, if it is a core row.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private static int[] RankCores(NeighborSearch search, PointKind[] kinds, double limit, FitContext context)
    {
        var (tree, sets, ranks) = (search.Tree, new DisjointSets(kinds.Length), new int[kinds.Length]);
        var places = LinkCores(search, kinds, limit, sets, "linking", context);
        Array.Fill(ranks, BorderCollector.Unranked);
        foreach (var place in places)
            ranks[sets.Find(place)] = Math.Min(ranks[sets.Find(place)], tree.Rows[place]);
        foreach (var place in places)
            ranks[place] = ranks[sets.Find(place)];
        return ranks;
    }

    /// <summary>By row, a core row's rank or else -1; and the core rows.</summary>
    [MethodImpl(Compile.Hot)]
    private static (int[] Labels, int[] CoreRows) LabelCores(KdTree tree, int[] ranks)
    {
        var labels = new int[ranks.Length];
        for (var place = 0; place < ranks.Length; place++)
            labels[tree.Rows[place]] = ranks[place] == BorderCollector.Unranked ? -1 : ranks[place];
        var coreRows = new int[labels.Length - labels.AsSpan().Count(-1)];
        for (int row = 0, found = 0; found < coreRows.Length; row++)
        {
            if (labels[row] >= 0)
                coreRows[found++] = row;
        }
        return (labels, coreRows);
    }

    /// <summary>Turns ranks into numbers from 0, in the same order, and returns how many there are.</summary>
    [MethodImpl(Compile.Hot)]
    private static int Number(int[] labels, int[] coreRows)
    {
        var (numbers, count) = (new int[labels.Length], 0);
        foreach (var row in coreRows)
        {
            if (labels[row] == row)
                numbers[row] = count++;
        }
        foreach (ref var label in labels.AsSpan())
            label = label < 0 ? label : numbers[label];
        return count;
    }

    [MethodImpl(Compile.Hot)]
    private static int[] Places(PointKind[] kinds, PointKind wanted)
    {
        var count = 0;
        foreach (var kind in kinds)
            count += kind == wanted ? 1 : 0;
        var places = new int[count];
        for (int place = 0, found = 0; found < count; place++)
        {
            if (kinds[place] == wanted)
                places[found++] = place;
        }
        return places;
    }

    [MethodImpl(Compile.Hot)]
    private static int[] Pick(int[] values, int[] indices)
    {
        var picked = new int[indices.Length];
        for (var i = 0; i < picked.Length; i++)
            picked[i] = values[indices[i]];
        return picked;
    }
}
