using Centroidal.Tests;

namespace Centroidal.Plots.Tests;

public class OutlineTests
{
    [Theory]
    [InlineData(2, CovarianceKind.Full), InlineData(5, CovarianceKind.Full), InlineData(2, CovarianceKind.Diagonal)]
    public void An_ellipse_holds_95_percent_of_its_rows_on_the_map(int dimensions, CovarianceKind kind)
    {
        var blobs = Sample.Blobs(4000, dimensions, 2, side: 60);
        var points = Sample.Make(4000, dimensions, false, (row, column) =>
            (100 * (column + 1) * blobs[row, column]) + (kind == CovarianceKind.Full ? 300 * blobs[row, 0] : 0));
        var fit = Pipeline.Fit(points, new(new GaussianMixtureOptions(2) { Covariance = kind })
        {
            Steps = [new ScalerOptions(Scaling.Standard)],
        });
        var projection = new Projection(fit.Transformed, fit.Steps, false, null, new FitContext());
        var outlines = GaussianOutlines.Of((GaussianMixtureModel)fit.Clustering.Model, projection);

        // A place is inside a convex outline if it lies to the left of every edge.
        var inside = projection.Rows.Where((place, row) => outlines[fit.Labels[row]] is var line
            && line.Zip(line.Skip(1)).All(edge => (edge.Second.X - edge.First.X) * (place.Y - edge.First.Y)
                > (edge.Second.Y - edge.First.Y) * (place.X - edge.First.X)));
        Assert.Equal(0.95, inside.Count() / 4000.0, 0.01);
    }
}
