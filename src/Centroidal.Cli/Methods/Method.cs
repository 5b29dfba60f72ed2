namespace Centroidal.Cli;

/// <summary>
/// One value of --method: the flags that it takes, the options that they make, and what it adds to the output.
/// </summary>
internal abstract class Method
{
    public static Method[] All { get; } =
    [
        new KMeansMethod(), new MiniBatchMethod(), new BisectingMethod(), new HierarchicalMethod(),
        new BalancedMethod(), new ConstrainedMethod(), new SoftMethod(), new MixtureMethod(), new MedoidsMethod(),
        new AgglomerativeMethod(), new HdbscanMethod(), new DbscanMethod(), new OpticsMethod(),
    ];

    public abstract string Name { get; }

    /// <summary>Its name at the start of a sentence.</summary>
    public abstract string Title { get; }

    /// <summary>When to use it, for the help.</summary>
    public abstract string Purpose { get; }

    /// <summary>
    /// The flags that this method takes, among those that not every method takes. Giving one of the others is an error.
    /// </summary>
    public abstract Flag[] Flags { get; }

    /// <summary>Whether it has a model, which labels new rows.</summary>
    public virtual bool CanPredict => true;

    public static Method Of(Arguments arguments)
    {
        var name = arguments.Text(MethodFlags.Name)?.ToLowerInvariant()
            .Replace("-", "", StringComparison.Ordinal) ?? "kmeans";
        return Array.Find(All, method => method.Name == name) ?? throw arguments.Wrong(
            MethodFlags.Name, Wording.List(Array.ConvertAll(All, method => method.Name), "or"));
    }

    /// <summary>
    /// The help's groups for the methods that a command offers, each flag under the methods that take it.
    /// </summary>
    public static List<FlagGroup> Groups(Command command, params Flag[] except)
    {
        List<Flag> listed = [.. except, .. MethodFlags.OfCentres];
        List<FlagGroup> groups = [new("Starting and stopping (k-means and its variants)", MethodFlags.OfStarts)];
        foreach (var method in Array.FindAll(All, command.Offers))
        {
            var own = Array.FindAll(method.Flags, flag =>
                !listed.Contains(flag) && (flag.Writes is null || command is FitCommand));
            listed.AddRange(own);
            if (own.Length > 0)
                groups.Add(new FlagGroup($"With --method {method.Name}", own));
        }
        return groups;
    }

    public bool Takes(Flag flag) => Array.IndexOf(Flags, flag) >= 0;

    /// <summary>Whether the flags leave the number of clusters to be chosen.</summary>
    public virtual bool LeavesKOpen(Arguments arguments) =>
        Takes(MethodFlags.K) && MethodFlags.ClusterCount(arguments) is null
        && MethodFlags.CentreFile(arguments) is null;

    /// <summary>
    /// The options that the flags give, before any file is read. The caller adds the metric and the threads.
    /// </summary>
    /// <param name="arguments">The flags, none of which belongs only to other methods.</param>
    /// <param name="k">The number of clusters, or a stand-in if a search or a file of centres will set it.</param>
    public abstract ClusteringOptions Options(Arguments arguments, int k);

    /// <summary>
    /// Adds the method's own lines and keys to the summary, and its own columns to the table of clusters.
    /// </summary>
    public virtual void Describe(Fit fit, Summary summary, TextTable clusters)
    {
    }

    /// <summary>The rows' labels at each level, of which most methods have one.</summary>
    public virtual ReadOnlyMemory<int>[] Labels(Fit fit) => [fit.Clustering.LabelArray];

    /// <summary>Writes the files that only this method has.</summary>
    public virtual void Write(Fit fit, OutputFiles files)
    {
    }

    /// <summary>
    /// Refuses the metric unless it suits. Places and tables of distances call for another method, since another metric
    /// would misread them.
    /// </summary>
    protected void RequireMetric(Arguments arguments, Predicate<Metric> suits, string remedy)
    {
        var metric = MethodFlags.MetricOf(arguments);
        if (suits(metric))
            return;
        if (!metric.IsOnColumns && this is not AgglomerativeMethod)
            remedy = OtherMethods(metric);
        arguments.Refuse($"{arguments.Text(MethodFlags.Metric)} makes no sense with --method {Name}. {remedy}",
            MethodFlags.Metric);
    }

    protected void RequireDistance(Arguments arguments) =>
        RequireMetric(arguments, metric => metric != Metric.Dot, "It needs a distance, such as cosine.");

    /// <summary>Refuses, before the data is read, the metrics that k-means and its variants cannot take.</summary>
    public void RequireCoordinates(Arguments arguments, ClusteringOptions options)
    {
        if (options is not CentroidOptions)
            return;
        RequireMetric(arguments, metric => metric.IsOnColumns || (options is KMeansOptions && !metric.IsPairwise),
            OtherMethods(options.Metric));
    }

    protected void RequireMeans(Arguments arguments) =>
        RequireMetric(arguments, MethodFlags.HasMeans, "It averages rows, so use euclidean, cosine or dot.");

    private static string OtherMethods(Metric metric) =>
        $"Use --method {(metric.IsPairwise ? "" : "kmeans, ")}medoids, agglomerative, hdbscan, dbscan or optics.";
}
