namespace Centroidal.Cli;

internal sealed class MiniBatchMethod : Method
{
    public static readonly Flag BatchSize = new("--batch-size", "N", "The rows in each batch. Default: 1024.");

    private static readonly Flag Patience = new("--patience", "N",
        "Stop after N batches in a row without a gain; 0 never does. Default: 10.");

    private static readonly Flag Reassignment = new("--reassign", "X",
        "Move centres that win at most this share of the largest one's rows. Default: 0.");

    public override string Name => "minibatch";

    public override string Title => "Mini-batch k-means";

    public override string Purpose => "A quicker, rougher k-means that learns from random batches of rows.";

    public override Flag[] Flags { get; } = [.. MethodFlags.OfCentres, BatchSize, Patience, Reassignment];

    public override ClusteringOptions Options(Arguments arguments, int k)
    {
        RequireMeans(arguments);
        var options = (MiniBatchOptions)MethodFlags.Apply(arguments, new MiniBatchOptions(k));
        var ratio = arguments.Number(Reassignment, "a number from 0 to below 1", share => share is >= 0 and < 1);
        return options with
        {
            BatchSize = arguments.Integer(BatchSize, 1) ?? options.BatchSize,
            Patience = arguments.Integer(Patience, 0) ?? options.Patience,
            ReassignmentRatio = ratio ?? options.ReassignmentRatio,
        };
    }
}
