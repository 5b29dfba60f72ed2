namespace Centroidal.Cli;

/// <summary>The flags that several methods share.</summary>
internal static class MethodFlags
{
    public static readonly Flag Name = new("--method", "NAME", "How to cluster. Default: kmeans.");

    public static readonly Flag K = new("-k", "N|auto",
        "The number of clusters. Default: auto, the number that choose-k suggests; gmm: the lowest BIC.");

    public static readonly Flag Metric = new("--metric",
        "euclidean|cosine|dot|manhattan|minkowski:P|haversine|precomputed",
        "How distance is measured. Default: euclidean. Cosine suits embeddings. Haversine takes latitude and " +
        "longitude in degrees, and gives kilometres. Precomputed takes a square table of distances.");

    public static readonly Flag Init = new("--init", "kmeans++|random|parallel|FILE",
        "How to choose the starting centres. Default: kmeans++, but a large k-means fit of long rows grows them from " +
        "one. A file of centres (.csv or .npy, in the data's own units, with any names in the first column) also " +
        "sets k.")
    { Reads = Reads.File };

    public static readonly Flag Restarts = new("--restarts", "N", "Try N starts and keep the best. Default: 1.");

    public static readonly Flag Refine = new("--refine", "none|standard|thorough",
        "How hard to search beyond the first optimum. Default: standard, but none from a file of centres.");

    public static readonly Flag MaxIterations = new("--max-iter", "N",
        "The most passes over the rows. Default: 300 (minibatch, gmm and medoids 100, balanced 20).");

    public static readonly Flag Tolerance = new("--tol", "X",
        "Stop once the centres move less than this, relative to the variance. Default: 1e-4. With 0, stop only " +
        "when no label changes. gmm: once the mean log-likelihood changes by less; by default 1e-3.");

    public static readonly Flag Seed = new("--seed", "N",
        "Chooses the random draws; the same seed repeats a result. Default: 0.");

    public static readonly Flag Eps = new("--eps", "X",
        "dbscan: rows this near are neighbours; by default the knee of the k-distance curve, raised to where the " +
        "clusters are steadiest. optics: cut the reachability plot at this height instead of using --xi.");

    public static readonly Flag MinSamples = new("--min-samples", "N",
        "The neighbours, itself included, that put a row in a dense region. Default: 5; for hdbscan, --min-size.");

    public static readonly Flag MinSize = new("--min-size", "N",
        "The fewest rows in a cluster. hdbscan: by default 5. optics: in one found by --xi; by default --min-samples.");

    /// <summary>The flags of every method that iterates from starting centres.</summary>
    public static Flag[] OfStarts { get; } = [Init, Restarts, MaxIterations, Tolerance, Seed];

    /// <summary><see cref="OfStarts"/> and -k.</summary>
    public static Flag[] OfCentres { get; } = [K, .. OfStarts];

    public static int SeedOf(Arguments arguments) => arguments.Integer(Seed, 0) ?? 0;

    /// <summary>The k that was given as a number.</summary>
    public static int? ClusterCount(Arguments arguments) => arguments.Text(K)?.ToLowerInvariant() switch
    {
        null or "auto" => null,
        var text when text.Contains("..", StringComparison.Ordinal) =>
            throw new UsageException($"-k takes one number. To choose among several, use --range {text}."),
        _ => arguments.Integer(K, 1),
    };

    public static Metric MetricOf(Arguments arguments)
    {
        try
        {
            var metric = arguments.Text(Metric) is { } name ? Centroidal.Metric.Parse(name) : default;
            if (!metric.IsOnColumns)
                RefuseChanges(arguments, metric);
            return metric;
        }
        catch (ClusteringException error)
        {
            throw new UsageException(new CommandVocabulary().Message(error.Diagnostic));
        }
    }

    /// <summary>The file of starting centres, if --init names one.</summary>
    public static string? CentreFile(Arguments arguments)
    {
        if (arguments.Text(Init) is not { } value || Initialization(value) is not null)
            return null;
        return Path.Exists(value) || Path.HasExtension(value) || Path.GetFileName(value) != value
            ? value
            : throw arguments.Wrong(Init, "kmeans++, random, parallel or a file of centres");
    }

    /// <summary>Applies the flags <see cref="OfStarts"/>, but for the contents of a file of centres.</summary>
    public static CentroidOptions Apply(Arguments arguments, CentroidOptions options)
    {
        var restarts = arguments.Integer(Restarts, 1) ?? options.Restarts;
        if (CentreFile(arguments) is not null && restarts > 1)
        {
            arguments.Refuse(
                "would repeat one fit, since --init gives the centres. Leave out one of the two.", Restarts);
        }
        return options with
        {
            Initialization = Initialization(arguments.Text(Init) ?? "") ?? options.Initialization,
            Restarts = restarts,
            MaxIterations = arguments.Integer(MaxIterations, 1) ?? options.MaxIterations,
            Tolerance = arguments.NonNegative(Tolerance) ?? options.Tolerance,
            Seed = SeedOf(arguments),
        };
    }

    public static Refinement? RefinementOf(Arguments arguments)
    {
        var refinement = arguments.Choice<Refinement>(Refine);
        if (refinement > Refinement.None && MetricOf(arguments).Kind is MetricKind.Manhattan or MetricKind.Minkowski)
            arguments.Refuse($"does not work with --metric {arguments.Text(Metric)}. Use --restarts instead.", Refine);
        return refinement;
    }

    /// <summary>Whether a cluster's best centre under the metric is an average of its rows.</summary>
    public static bool HasMeans(Metric metric) =>
        metric == Centroidal.Metric.Euclidean || metric == Centroidal.Metric.Cosine || metric == Centroidal.Metric.Dot;

    /// <summary>Places and distances mean something only as they stand, and a table only as a whole.</summary>
    private static void RefuseChanges(Arguments arguments, Metric metric)
    {
        var reason = $"does not work with --metric {metric}, which takes the values as they are. Leave it out.";
        arguments.Refuse(reason, Steps.Components, Steps.Log, Categorical.Flag);
        if (arguments.Choice(Steps.Scale) != "none")
            arguments.Refuse(reason, Steps.Scale);
        if (!metric.IsPairwise)
            return;
        arguments.Refuse("would divide the table of --metric precomputed. Leave it out.", RowGroups.By);
        if (arguments.Choice(InputFlags.Missing) is "drop" or "mean")
        {
            arguments.Refuse(
                "cannot mend the table of --metric precomputed, which needs every distance. Leave it out.",
                InputFlags.Missing);
        }
    }

    private static Initialization? Initialization(string name) => name.ToLowerInvariant() switch
    {
        "kmeans++" or "k-means++" => Centroidal.Initialization.KMeansPlusPlus,
        "random" => Centroidal.Initialization.Random,
        "parallel" => Centroidal.Initialization.Parallel,
        _ => null,
    };
}
