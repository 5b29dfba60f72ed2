using System.Globalization;

namespace Centroidal.Tests;

/// <summary>Figures that scikit-learn gives on public data.</summary>
public class PublishedFiguresTests
{
    private static readonly StepOptions[] Standard = [new ScalerOptions(Scaling.Standard)];

    [Fact]
    public void The_tutorials_blobs_have_three_clusters()
    {
        var choice = ChooseK.Run(Read("tutorial/blobs.csv", 2), new(Thorough(1)) { Steps = Standard });
        Assert.Equal((3, 3), (choice.Best, choice.Elbow));
        Assert.Equal(74.57960107, choice.Trials[1].Inertia, 1e-7);
        Assert.Equal(0.591504, choice.Trials[1].Silhouette!.Value, 1e-6);
    }

    [Fact]
    public void The_silhouette_prefers_the_wrong_split_of_the_moons()
    {
        var fit = Pipeline.Fit(Read("tutorial/moons.csv", 2), new(Thorough(2)) { Steps = Standard });
        var truth = Truth("tutorial/moons.csv");
        Assert.Equal(0.50, Silhouette.Of(fit.Transformed, fit.Labels).Mean, 0.005);
        Assert.Equal(0.47, Contingency.Of(truth, fit.Labels).AdjustedRandIndex, 0.005);
        Assert.Equal(0.379668, Silhouette.Of(fit.Transformed, truth).Mean, 1e-6);
    }

    [Fact]
    public void More_components_tell_the_tumours_apart()
    {
        var options = new SweepOptions { Truth = Truth("tcga/labels.csv") };
        var two = Sweep.Run(Read("tcga/pca_2d.csv", 2), [5], k => new(Thorough((int)k)), options).Trials[0];
        Assert.Equal(8955.41453, two.Inertia, 1e-5);
        Assert.Equal(0.72227675, two.AdjustedRandIndex!.Value, 1e-8);
        Assert.Equal(0.51187755, two.Silhouette!.Value, 1e-8);

        var seven = Sweep.OverComponents(Read("tcga/pca_16d.csv", 16), [7], new(Thorough(5)), options).Trials[0];
        Assert.Equal(60792.9378, seven.Inertia, 1e-2);
        Assert.Equal(0.9548, seven.AdjustedRandIndex!.Value, 1e-4);
    }

    private static KMeansOptions Thorough(int clusters) => new(clusters) { Restarts = 50, Tolerance = 0 };

    private static IEnumerable<string[]> Cells(string name) =>
        File.ReadLines(Repository.PublicData(name)).Skip(1).Select(line => line.Split(','));

    private static Points<double> Read(string name, int columns) => Points.From(
        Cells(name).Select(
            cells => Array.ConvertAll(cells[..columns], x => double.Parse(x, CultureInfo.InvariantCulture))));

    private static int[] Truth(string name)
    {
        string[] labels = [.. Cells(name).Select(cells => cells[^1])];
        return LabelEncoder.Fit(labels).Encode(labels);
    }
}
