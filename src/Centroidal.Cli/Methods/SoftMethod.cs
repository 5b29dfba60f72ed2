namespace Centroidal.Cli;

internal sealed class SoftMethod : Method
{
    public static readonly Flag Sharpness = new("--sharpness", "X",
        "Higher gives harder memberships, and too low merges centres. Default: chosen from the data.");

    public override string Name => "soft";

    public override string Title => "Soft k-means";

    public override string Purpose => "Each row has a share in every cluster; see --memberships.";

    public override Flag[] Flags { get; } = [.. MethodFlags.OfCentres, Sharpness, LabelFiles.Memberships];

    public override ClusteringOptions Options(Arguments arguments, int k)
    {
        RequireMeans(arguments);
        return MethodFlags.Apply(arguments, new SoftOptions(k) { Sharpness = arguments.Positive(Sharpness) });
    }

    public override void Describe(Fit fit, Summary summary, TextTable clusters)
    {
        var sharpness = ((SoftResult)fit.Clustering).Model.Sharpness;
        summary.Facts.Add("sharpness", sharpness);
        summary.Line($"The sharpness is {NumberText.Number(sharpness)}. " +
            "Each row counts below where its share is greatest.");
    }

    public override void Write(Fit fit, OutputFiles files) => files.Write(LabelFiles.Memberships, path =>
        LabelFiles.WriteNumbers(path, fit.Input, fit.Names!, ((SoftResult)fit.Clustering).Memberships));
}
