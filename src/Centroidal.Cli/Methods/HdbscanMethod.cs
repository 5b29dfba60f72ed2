namespace Centroidal.Cli;

internal sealed class HdbscanMethod : Method
{
    public override string Name => "hdbscan";

    public override string Title => "HDBSCAN";

    public override string Purpose =>
        "Clusters of any shape and density, and noise, without k or eps. Takes --min-size and --min-samples.";

    public override Flag[] Flags { get; } =
        [MethodFlags.MinSize, MethodFlags.MinSamples, LabelFiles.Memberships, Pictures.Dendrogram];

    public static void WriteStrengths(string path, Input input, IReadOnlyList<double> strengths) =>
        LabelFiles.WriteNumbers(path, input, ["strength"], (row, _) => strengths[row]);

    public override ClusteringOptions Options(Arguments arguments, int k)
    {
        RequireDistance(arguments);
        var options = new HdbscanOptions { MinSamples = arguments.Integer(MethodFlags.MinSamples, 1) };
        return options with { MinSize = arguments.Integer(MethodFlags.MinSize, 2) ?? options.MinSize };
    }

    public override void Describe(Fit fit, Summary summary, TextTable clusters)
    {
        var options = (HdbscanOptions)fit.Options.Method;
        summary.Line($"A cluster has at least {options.MinSize} rows; a higher {MethodFlags.MinSize} gives fewer " +
            "and larger clusters.");
    }

    public override void Write(Fit fit, OutputFiles files) => files.Write(LabelFiles.Memberships, path =>
        WriteStrengths(path, fit.Input, ((HdbscanResult)fit.Clustering).Strengths));
}
