namespace Centroidal.Cli;

internal sealed class DbscanMethod : Method
{
    public override string Name => "dbscan";

    public override string Title => "DBSCAN";

    public override string Purpose => "Dense regions of any shape, and noise. It finds the number of clusters itself.";

    public override Flag[] Flags { get; } = [MethodFlags.Eps, MethodFlags.MinSamples, Pictures.KDistancePlot];

    public override ClusteringOptions Options(Arguments arguments, int k)
    {
        RequireDistance(arguments);
        if (arguments.Has(MethodFlags.Eps))
            arguments.Refuse("shows how eps was chosen, so it needs a fit without --eps.", Pictures.KDistancePlot);
        var options = new DbscanOptions { Eps = arguments.Positive(MethodFlags.Eps) };
        return options with { MinSamples = arguments.Integer(MethodFlags.MinSamples, 1) ?? options.MinSamples };
    }

    public override void Describe(Fit fit, Summary summary, TextTable clusters)
    {
        var result = (DbscanResult)fit.Clustering;
        summary.Facts.Add("eps", result.Eps);
        summary.Line($"{result.CoreRows.Length} of the rows have enough neighbours within eps " +
            $"{NumberText.Number(result.Eps)} to be cores.");
    }
}
