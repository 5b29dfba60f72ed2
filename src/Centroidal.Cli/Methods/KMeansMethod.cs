namespace Centroidal.Cli;

internal sealed class KMeansMethod : Method
{
    public static readonly Flag Empty = new("--empty", "relocate|keep|drop",
        "What becomes of a centre that has no rows. Default: relocate.");

    public static readonly Flag Oversampling = new("--oversampling", "X",
        "With --init parallel, each round draws X times k rows. Default: 2.");

    public override string Name => "kmeans";

    public override string Title => "k-means";

    public override string Purpose => "Round clusters about k centres. Start here.";

    public override Flag[] Flags { get; } =
        [.. MethodFlags.OfCentres, MethodFlags.Refine, Empty, Oversampling, Pictures.Frames];

    public override ClusteringOptions Options(Arguments arguments, int k)
    {
        var options = (KMeansOptions)MethodFlags.Apply(arguments, new KMeansOptions(k));
        if (options.Initialization != Initialization.Parallel)
            arguments.Refuse("applies only with --init parallel.", Oversampling);
        return options with
        {
            Refinement = MethodFlags.RefinementOf(arguments),
            EmptyClusters = arguments.Choice<EmptyClusters>(Empty) ?? options.EmptyClusters,
            Oversampling = arguments.Positive(Oversampling) ?? options.Oversampling,
        };
    }
}
