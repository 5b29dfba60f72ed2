namespace Centroidal.Cli;

internal sealed class MedoidsMethod : Method
{
    public override string Name => "medoids";

    public override string Title => "k-medoids";

    public override string Purpose =>
        "Each centre is a real row; resists outliers. For up to tens of thousands of rows.";

    public override Flag[] Flags { get; } =
        [MethodFlags.K, MethodFlags.Restarts, MethodFlags.MaxIterations, MethodFlags.Seed];

    public override ClusteringOptions Options(Arguments arguments, int k)
    {
        var options = new KMedoidsOptions(k) { Seed = MethodFlags.SeedOf(arguments) };
        return options with
        {
            Restarts = arguments.Integer(MethodFlags.Restarts, 1) ?? options.Restarts,
            MaxIterations = arguments.Integer(MethodFlags.MaxIterations, 1) ?? options.MaxIterations,
        };
    }

    public override void Describe(Fit fit, Summary summary, TextTable clusters)
    {
        var result = (KMedoidsResult)fit.Clustering;
        summary.Facts.Add("medoids", result.MedoidRows.Select(fit.Input.Data.InputRow))
            .Add("totalDistance", result.TotalDistance);
        summary.Line($"The distances to the medoids add up to {NumberText.Number(result.TotalDistance)}.");
        clusters.Text("medoid", cluster => fit.Input.Place(result.MedoidRows[cluster]));
    }
}
