namespace Centroidal.Cli;

internal sealed class BalancedMethod : Method
{
    private static readonly Flag FinalPasses = new("--final-passes", "N",
        "The passes at the end in which all centres move together. Default: 1.");

    public override string Name => "balanced";

    public override string Title => "Balanced k-means";

    public override string Purpose => "Thousands of clusters of similar size, quickly, as a vector index needs.";

    public override Flag[] Flags { get; } = [.. MethodFlags.OfCentres, FinalPasses];

    public override ClusteringOptions Options(Arguments arguments, int k)
    {
        RequireMeans(arguments);
        if (MethodFlags.CentreFile(arguments) is not null)
            arguments.Refuse("plays no part when --init gives the centres. Use --max-iter.", FinalPasses);
        var options = (BalancedOptions)MethodFlags.Apply(arguments, new BalancedOptions(k));
        return options with { FinalPasses = arguments.Integer(FinalPasses, 0) ?? options.FinalPasses };
    }
}
