using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Centroidal;

/// <summary>How clusters and true classes overlap, and the scores that follow, such as purity, ARI and NMI.</summary>
public sealed class Contingency
{
    // Only the cells with weight, so that a label for every row costs no rows x rows table.
    private readonly Dictionary<(int Cluster, int Class), double> cells = [];
    private readonly Lazy<double> adjustedInformation;

    private Contingency(Grouping classes, Grouping clusters, double[]? weights, NoiseRule noise)
    {
        (Classes, Clusters) = ([.. classes.Labels], [.. clusters.Labels]);
        (Noise, NoiseCount) = (noise, clusters.NoiseCount);
        double[] clusterWeights = new double[clusters.Count], classWeights = new double[classes.Count];
        var total = 0.0;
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
        // The weight of a typical row, apart from its repeats, and the share of all pairs that are within a cell.
        double unit = 0, both = 0;
        for (var row = 0; row < clusters.Groups.Length; row++)
        {
            var (cluster, weight) = (clusters.Groups[row], weights?[row] ?? 1);
            if (cluster < 0 || weight == 0)
                continue;
            unit += weight / total * FrequencyWeights.Own(weight);
            both += weight / total * ((cells[(cluster, classes.Groups[row])] - FrequencyWeights.Own(weight)) / total);
        }

        Majorities = FindMajorities(clusterWeights);
        Purity = Math.Min(1, Majorities.Sum(majority => majority.Count) / total);
        var isHomogeneous = cells.Count == clusterWeights.Count(weight => weight > 0);
        var isComplete = cells.Count == classWeights.Count(weight => weight > 0);
        var same = isHomogeneous && isComplete;

        // The adjusted Rand index is Hubert and Arabie's (1985).
        var (clusterOnly, classOnly, neither) = PairsAcrossCells(clusterWeights, classWeights, total);
        RandIndex = same ? 1 : (both + neither) / (both + neither + clusterOnly + classOnly);
        AdjustedRandIndex = same ? 1 : 2 * ((both * neither) - (clusterOnly * classOnly))
            / (((both + classOnly) * (classOnly + neither)) + ((both + clusterOnly) * (clusterOnly + neither)));
        FowlkesMallowsIndex = both > 0 ? Math.Sqrt(both / (both + clusterOnly) * (both / (both + classOnly))) : 0;

        double ofClusters = Entropy(clusterWeights, total), ofClasses = Entropy(classWeights, total);
        var mean = (ofClusters + ofClasses) / 2;
        MutualInformation = Math.Clamp((2 * mean) - Entropy(cells.Values, total), 0, Math.Min(ofClusters, ofClasses));
        Homogeneity = isHomogeneous || ofClasses == 0 ? 1 : MutualInformation / ofClasses;
        Completeness = isComplete || ofClusters == 0 ? 1 : MutualInformation / ofClusters;
        NormalizedMutualInformation = same ? 1 : MutualInformation / mean;
        adjustedInformation = new(() => same ? 1
            : ExpectedInformation.Of(clusterWeights, classWeights, total, unit) is var chance && chance < mean
                ? (MutualInformation - chance) / (mean - chance)
                : 0);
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

    /// <summary>The share of pairs of rows that are together in both partitions, or in neither.</summary>
    public double RandIndex { get; }

    /// <summary>
    /// The geometric mean of the precision and the recall with which the clusters pair rows of one class. It is 0 if
    /// they make no such pair.
    /// </summary>
    public double FowlkesMallowsIndex { get; }

    /// <summary>What a row's cluster tells about its class, in nats.</summary>
    public double MutualInformation { get; }

    /// <summary>The mutual information over the arithmetic mean of the two entropies, from 0 to 1.</summary>
    public double NormalizedMutualInformation { get; }

    /// <summary>
    /// The same, corrected for what clusters of these sizes share by chance: 1 for the same partition, about 0 by
    /// chance, and possibly negative. Unlike the plain score, it does not favour many small clusters.
    /// </summary>
    public double AdjustedMutualInformation => adjustedInformation.Value;

    /// <summary>The mutual information over the classes' entropy: 1 if no cluster mixes classes.</summary>
    public double Homogeneity { get; }

    /// <summary>The mutual information over the clusters' entropy: 1 if no class is split between clusters.</summary>
    public double Completeness { get; }

    /// <summary>
    /// The harmonic mean of homogeneity and completeness, which equals <see cref="NormalizedMutualInformation"/>.
    /// </summary>
    public double VMeasure => NormalizedMutualInformation;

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

    // The pairs that are together in one partition or in neither. Ordered pairs are counted as shares of all pairs, so
    // that no product overflows.
    private (double ClusterOnly, double ClassOnly, double Neither) PairsAcrossCells(
        double[] clusterWeights, double[] classWeights, double total)
    {
        double clusterOnly = 0, classOnly = 0, neither = 0;
        foreach (var ((cluster, truth), weight) in cells)
        {
            double share = weight / total, inCluster = clusterWeights[cluster] - weight;
            double inClass = classWeights[truth] - weight;
            clusterOnly += share * (inCluster / total);
            classOnly += share * (inClass / total);
            neither += share * ((total - weight - inCluster - inClass) / total);
        }
        return (clusterOnly, classOnly, neither);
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
