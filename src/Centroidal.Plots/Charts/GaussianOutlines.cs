using ScottPlot;

namespace Centroidal.Plots;

/// <summary>
/// The ellipse that holds 95% of each Gaussian on a map. A projection is affine, x to J x + b, so it takes a Gaussian
/// of covariance C to one of covariance J C J'. J is read off from where steps along the columns land.
/// </summary>
internal static class GaussianOutlines
{
    /// <summary>More ellipses than this would hide the rows, and J costs the square of the dimensions.</summary>
    private const int MostClusters = 50, MostDimensions = 2000;

    private const int Corners = 72;

    /// <summary>In the plane, a share p lies within sqrt(-2 log(1 - p)) standard deviations.</summary>
    private static readonly double Reach = Math.Sqrt(-2 * Math.Log(0.05));

    /// <summary>A closed line for each Gaussian, or none if they are not worth drawing.</summary>
    public static Coordinates[][] Of(GaussianMixtureModel model, Projection projection)
    {
        var (layout, d) = (model.Gaussians.Layout, model.Dimensions);
        if (model.ClusterCount > MostClusters || d > MostDimensions)
            return [];
        var (centres, probes) = (projection.Place(model.Means), model.Means.Take(new int[d]));
        var steps = new double[d];
        for (var column = 0; column < d; column++)
        {
            // A step of at least the mean's own size cannot be lost to rounding.
            double mean = model.Means[0, column], variance = model.Covariances[0, layout.VarianceOf(column)];
            steps[column] = (probes.Doubles(column)[column] = -double.CopySign(Math.Sqrt(variance), mean)) - mean;
        }
        var landings = projection.Place(probes);
        double[] x = [.. landings.Select((place, column) => (place.X - centres[0].X) / steps[column])];
        double[] y = [.. landings.Select((place, column) => (place.Y - centres[0].Y) / steps[column])];
        return y.All(slope => slope == 0) ? [] : [.. centres.Select((centre, cluster) =>
            Ellipse(centre, Product(cluster, x, x), Product(cluster, x, y), Product(cluster, y, y)))];

        double Product(int cluster, double[] left, double[] right)
        {
            var covariance = model.Covariances.Doubles(layout.RowOf(cluster));
            var sum = 0.0;
            for (var i = 0; i < d; i++)
            {
                sum += left[i] * (layout.HasMatrices
                    ? VectorMath.Dot(right, covariance[(i * d)..])
                    : covariance[layout.VarianceOf(i)] * right[i]);
            }
            return sum;
        }
    }

    /// <summary>A circle, stretched by the Cholesky factor of a 2 x 2 covariance.</summary>
    private static Coordinates[] Ellipse(Coordinates centre, double xx, double xy, double yy)
    {
        double width = Math.Sqrt(Math.Max(xx, 0)), shear = width > 0 ? xy / width : 0;
        var height = Math.Sqrt(Math.Max(yy - (shear * shear), 0));
        return [.. Enumerable.Range(0, Corners + 1).Select(corner => double.SinCosPi(2.0 * corner / Corners))
            .Select(angle => new Coordinates(
                centre.X + (Reach * width * angle.CosPi),
                centre.Y + (Reach * ((shear * angle.CosPi) + (height * angle.SinPi)))))];
    }
}
