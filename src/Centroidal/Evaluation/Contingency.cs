using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Centroidal;

/// <summary>How clusters and true classes overlap, and the scores that follow: purity, ARI and NMI.</summary>
public sealed class Contingency
{
    // Only the cells with weight, so that a label for every row costs no rows x rows table.
    private readonly Dictionary<(int Cluster, int Class), double> cells = [];

    private Contingency(Grouping classes, Grouping clusters, double[]? weights, NoiseRule noise)
    {
        (Classes, Clusters) = ([.. classes.Labels], [.. clusters.Labels]);
        (Noise, NoiseCount) = (noise, clusters.NoiseCount);
        double[] clusterWeights = new double[clusters.Count], classWeights = new double[classes.Count];
        double total = 0, selfPairs = 0;
        for (var row = 0; row < clusters.Groups.Length; row++)
        {
            var (cluster, truth, weight) = (clusters.Groups[row], classes.Groups[row], weights?[row] ?? 1);
            if (cluster < 0 || weight == 0)
                continue;
            CollectionsMarshal.GetValueRefOrAddDefault(cells, (cluster, truth), out _) += weight;
            clusterWeights[cluster] += weight;
            classWeights[truth] += weight;
            total += weight;
        }
        if (total == 0)
            throw Grouping.NothingLeft();
        for (var row = 0; row < clusters.Groups.Length; row++)
        {
            var weight = weights?[row] ?? 1;
            selfPairs += clusters.Groups[row] < 0 ? 0 : weight / total * FrequencyWeights.Own(weight);
        }

        Majorities = FindMajorities(clusterWeights);
        Purity = Math.Min(1, Majorities.Sum(majority => majority.Count) / total);
        var same = cells.Count == clusterWeights.Count(weight => weight > 0)
            && cells.Count == classWeights.Count(weight => weight > 0);
        AdjustedRandIndex = same ? 1 : Rand(clusterWeights, classWeights, total, selfPairs / total);
        double apart = Entropy(clusterWeights, total) + Entropy(classWeights, total);
        double joint = Entropy(cells.Values, total);
        NormalizedMutualInformation = same ? 1 : Math.Clamp(2 * (apart - joint) / apart, 0, 1);
    }

    /// <summary>The distinct cluster labels, in rising order.</summary>
    public ImmutableArray<int> Clusters { get; }

    /// <summary>The distinct true labels, in rising order.</summary>
    public ImmutableArray<int> Classes { get; }

    /// <summary>If the truth was text, the text that each of <see cref="Classes"/> is the index of.</summary>
    public IReadOnlyList<string>? ClassNames { get; private set; }

    /// <summary>The commonest class in each cluster that has weight, in the order of <see cref="Clusters"/>.</summary>
    public IReadOnlyList<ClusterMajority> Majorities { get; }

    /// <summary>The share of rows that belong to their cluster's commonest class.</summary>
    public double Purity { get; }

    /// <summary>
    /// The agreement on pairs of rows: 1 for the same partition, about 0 by chance, and possibly negative.
    /// </summary>
    public double AdjustedRandIndex { get; }

    /// <summary>The mutual information over the arithmetic mean of the two entropies, from 0 to 1.</summary>
    public double NormalizedMutualInformation { get; }

    /// <summary>How the rows in cluster -1 were treated.</summary>
    public NoiseRule Noise { get; }

    /// <summary>The number of such rows.</summary>
    public int NoiseCount { get; }

    /// <summary>Compares a clustering with the truth.</summary>
    /// <param name="truth">Each row's class, as any integer.</param>
    /// <param name="labels">Each row's cluster, as any integer; -1 is noise.</param>
    /// <param name="weights">A weight for each row, or none.</param>
    /// <param name="noise">How to treat noise.</param>
    /// <exception cref="ClusteringException">
    /// The counts differ, a weight cannot be used, or no rows are left.
    /// </exception>
    public static Contingency Of(
        IReadOnlyList<int> truth, IReadOnlyList<int> labels, ReadOnlySpan<double> weights = default,
        NoiseRule noise = default)
    {
        ArgumentNullException.ThrowIfNull(truth);
        ArgumentNullException.ThrowIfNull(labels);
        Require.AtLeast(labels.Count, 1, "The number of labels");
        Require.OnePerRow(truth.Count, labels.Count, "true labels");
        return new Contingency(
            new Grouping(truth, labels.Count, NoiseRule.AsCluster), new Grouping(labels, labels.Count, noise),
            weights.IsEmpty ? null : Require.Weights(weights, labels.Count), noise);
    }

    /// <summary>Compares a clustering with classes that are text; see <see cref="ClassNames"/>.</summary>
    /// <exception cref="ClusteringException">
    /// The counts differ, a class is null, a weight cannot be used, or no rows are left.
    /// </exception>
    [OverloadResolutionPriority(-1)]
    public static Contingency Of(
        IReadOnlyList<string> truth, IReadOnlyList<int> labels, ReadOnlySpan<double> weights = default,
        NoiseRule noise = default)
    {
        var encoder = LabelEncoder.Fit(truth);
        var table = Of(encoder.Encode(truth), labels, weights, noise);
        table.ClassNames = encoder.Classes;
        return table;
    }

    /// <summary>
    /// One cell of the table: the number, or weight, of the rows with this cluster label and this true label.
    /// </summary>
    public double Count(int cluster, int trueLabel) =>
        cells.GetValueOrDefault((Clusters.BinarySearch(cluster), Classes.BinarySearch(trueLabel)));

    private static double Entropy(IEnumerable<double> weights, double total) =>
        weights.Sum(weight => weight / total > 0 ? -weight / total * Math.Log(weight / total) : 0);

    // Hubert and Arabie's (1985) adjusted Rand index, from the pairs that are together in both partitions, in one or
    // in neither. Ordered pairs are counted as shares of all pairs, so that no product overflows.
    private double Rand(double[] clusterWeights, double[] classWeights, double total, double selfPairs)
    {
        double both = -selfPairs, clusterOnly = 0, classOnly = 0, neither = 0;
        foreach (var ((cluster, truth), weight) in cells)
        {
            double share = weight / total, inCluster = clusterWeights[cluster] - weight;
            double inClass = classWeights[truth] - weight;
            both += share * share;
            clusterOnly += share * (inCluster / total);
            classOnly += share * (inClass / total);
            neither += share * ((total - weight - inCluster - inClass) / total);
        }
        return 2 * ((both * neither) - (clusterOnly * classOnly))
            / (((both + classOnly) * (classOnly + neither)) + ((both + clusterOnly) * (clusterOnly + neither)));
    }

    private ImmutableArray<ClusterMajority> FindMajorities(double[] clusterWeights)
    {
        var best = new ClusterMajority?[Clusters.Length];
        foreach (var ((cluster, truth), weight) in cells)
        {
            if (best[cluster] is not { } known || weight > known.Count
                || (weight == known.Count && Classes[truth] < known.TrueLabel))
            {
                best[cluster] = new ClusterMajority(Clusters[cluster], Classes[truth], weight, clusterWeights[cluster]);
            }
        }
        return [.. best.OfType<ClusterMajority>()];
    }
}

/// <summary>The commonest true label in a cluster.</summary>
/// <param name="Cluster">The cluster's label.</param>
/// <param name="TrueLabel">The commonest true label; of several, the lowest.</param>
/// <param name="Count">The number, or weight, of the cluster's rows that have it.</param>
/// <param name="Size">The number, or weight, of all the cluster's rows.</param>
public sealed record ClusterMajority(int Cluster, int TrueLabel, double Count, double Size)
{
    /// <summary>The share of the cluster that has the label.</summary>
    public double Purity => Count / Size;
}
