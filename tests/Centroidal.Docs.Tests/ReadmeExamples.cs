namespace Centroidal.Docs.Tests;

public sealed class ReadmeExamples : Example
{
    [Fact]
    public void Embeddings_are_clustered_labelled_and_saved()
    {
        float[] values = [.. Sample.Blobs(160, 384, blobs: 8).ToValues().Select(value => (float)value)];
        var newPoints = Points.Wrap(values[..(8 * 384)], 384);

        #region README.md
        Points<float> points = Points.Wrap(values, dimensions: 384);
        KMeansResult<float> result = KMeans.Fit(points, new KMeansOptions(8) { Seed = 1 });
        Console.WriteLine($"{result.Inertia} after {result.Iterations} passes");
        int[] labels = result.Model.Predict(newPoints);
        result.Model.Save("model.json");
        #endregion

        Assert.Matches(@"^\d+\D\d+ after \d+ passes\n$", Printed);
        Assert.Equal(Enumerable.Range(0, 8), labels.Order());
        Assert.Equal(Enumerable.Range(0, 160).Select(row => labels[row % 8]), result.Labels);
        Assert.Equal(labels, ModelFile.Load<KMeansModel>("model.json").Predict(newPoints));
    }
}
