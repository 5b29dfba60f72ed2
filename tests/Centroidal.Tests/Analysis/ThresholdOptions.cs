namespace Centroidal.Tests;

/// <summary>
/// A method without centres or a model: splits at a value of the first column; negative rows are noise.
/// </summary>
internal sealed record ThresholdOptions(double Threshold) : ClusteringOptions
{
    internal override ClusteringResult Fit(Points points, FitContext context) =>
        new Result([.. points.ToRows().Select(row => row[0] < 0 ? -1 : row[0] < Threshold ? 0 : 1)]);

    private sealed class Result(int[] labels) : ClusteringResult(labels, 2, Array.Empty<Diagnostic>())
    {
        public override ClusteringModel? Model => null;
    }
}
