using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace Centroidal.ML.Tests;

public sealed class MlNetExamples
{
    [Fact]
    public void One_line_changes_the_trainer()
    {
        #region docs/integrations.md
        var ml = new MLContext(seed: 1);
        IDataView data = DataFrame.LoadCsvFromString("x,y\n0,0\n0,2\n0,4\n9,0\n9,2");
        var pipeline = ml.Transforms.Concatenate("Features", "x", "y")
            .Append(ml.Clustering.Trainers.CentroidalKMeans(numberOfClusters: 2));   // was Trainers.KMeans

        var model = pipeline.Fit(data);
        IDataView scored = model.Transform(data);
        uint[] labels = [.. scored.GetColumn<uint>("PredictedLabel")];   // 1 1 1 2 2
        double error = ml.Clustering.Evaluate(scored).AverageDistance;   // 2

        KMeansResult direct = KMeans.Fit(data.ToPoints("x", "y"), new KMeansOptions(2));
        #endregion

        Assert.Equal([1u, 1, 1, 2, 2], labels);
        Assert.Equal(2, error);
        Assert.Equal([0, 0, 0, 1, 1], direct.Labels.ToArray());
    }
}
