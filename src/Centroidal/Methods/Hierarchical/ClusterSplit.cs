using System.Collections.Immutable;

namespace Centroidal;

/// <summary>Splits one cluster of an existing labelling, made anywhere, and leaves the others as they are.</summary>
public static class ClusterSplit
{
    /// <summary>
    /// Runs k-means on one cluster's rows. Part 0 keeps the label, and part j gets the highest label plus j.
    /// </summary>
    /// <param name="points">All the rows.</param>
    /// <param name="labels">Each row's cluster, or -1 for none.</param>
    /// <param name="cluster">The label to split.</param>
    /// <param name="options">
    /// How to cluster its rows; the number of clusters is the number of parts, at least 2.
    /// </param>
    /// <param name="progress">Receives the fit's progress.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="ClusteringException">
    /// The label is absent or has too few rows, or the input cannot be used.
    /// </exception>
    public static SplitResult Fit(
        Points points, IReadOnlyList<int> labels, int cluster, KMeansOptions options,
        IProgress<FitProgress>? progress = null, CancellationToken cancellationToken = default)
    {
        Require.Rows(points);
        ArgumentNullException.ThrowIfNull(options);
        ArgumentNullException.ThrowIfNull(labels);
        Require.OnePerRow(labels.Count, points.Count, "labels");
        Require.AtLeast(options.ClusterCount, 2, "The number of parts");
        Require.AtLeast(cluster, 0, "The cluster to split");
        var relabelled = labels.ToArray();
        if (relabelled.AsSpan().IndexOfAnyExceptInRange(-1, int.MaxValue) is >= 0 and var bad)
        {
            throw new ClusteringException(DiagnosticCode.InvalidLabel,
                $"{new RowIndex(bad)} has the label {labels[bad]}. Use 0 or more, or -1 for none.");
        }
        var (members, highest) =
            (Array.FindAll(Numbering.Identity(points.Count), row => relabelled[row] == cluster), relabelled.Max());
        if (members.Length == 0)
        {
            throw new ClusteringException(DiagnosticCode.InvalidLabel,
                $"No row has the label {cluster}; the highest is {highest}. Name a cluster that has rows.");
        }
        if (highest > int.MaxValue - options.ClusterCount)
        {
            throw new ClusteringException(DiagnosticCode.InvalidLabel,
                $"The highest label, {highest}, leaves no numbers for the parts. Number the clusters from 0.");
        }

        var parts =
            FitMembers(points, members, cluster, options, new FitContext(options.Threads, progress, cancellationToken));
        int[] numbers = [cluster, .. Enumerable.Range(highest + 1, parts.ClusterCount - 1)];
        for (var i = 0; i < members.Length; i++)
            relabelled[members[i]] = numbers[parts.Labels[i]];
        return new SplitResult([.. relabelled], [.. numbers], parts);
    }

    private static KMeansResult FitMembers(
        Points points, int[] members, int cluster, KMeansOptions options, FitContext context)
    {
        var own = points.Take(members);
        if (own.RowWeights is not null && !own.Weights.ContainsAnyExcept(0))
        {
            throw new ClusteringException(DiagnosticCode.InvalidWeight,
                $"Every row of cluster {cluster} has the weight 0. Give some a weight, or split another.");
        }
        try
        {
            return (KMeansResult)options.Fit(own, context);
        }
        catch (ClusteringException error) when (error.Row is { } row)
        {
            throw new ClusteringException(error.Diagnostic.WithRow(members[row]));
        }
        catch (ClusteringException error)
        {
            throw new ClusteringException(error.Code, $"Cluster {cluster} cannot be split. {error.Diagnostic}", error);
        }
    }
}

/// <summary>The outcome of <see cref="ClusterSplit"/>.</summary>
public sealed class SplitResult
{
    internal SplitResult(ImmutableArray<int> labels, ImmutableArray<int> partLabels, KMeansResult parts) =>
        (Labels, PartLabels, Parts) = (labels, partLabels, parts);

    /// <summary>The new label of every row.</summary>
    public ImmutableArray<int> Labels { get; }

    /// <summary>The label that each part has among <see cref="Labels"/>.</summary>
    public ImmutableArray<int> PartLabels { get; }

    /// <summary>The fit of the split cluster's rows alone: the parts' centres, sizes, inertia and model.</summary>
    public KMeansResult Parts { get; }
}
