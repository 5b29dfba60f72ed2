using System.Collections.Immutable;

namespace Centroidal;

/// <summary>
/// Made-up rows whose true clusters are known. The same arguments always give the same rows, shuffled.
/// </summary>
public static class Generate
{
    private const double Reach = 10;

    /// <summary>
    /// Round Gaussian clusters about centres drawn uniformly from -10 to 10; the first take any rows left over.
    /// </summary>
    /// <param name="count">The number of rows.</param>
    /// <param name="dimensions">The number of columns.</param>
    /// <param name="clusterCount">The number of clusters.</param>
    /// <param name="deviation">Each cluster's standard deviation in each column.</param>
    /// <param name="seed">Chooses the random draws.</param>
    public static LabeledPoints Blobs(
        int count = 100, int dimensions = 2, int clusterCount = 3, double deviation = 1, int seed = 0)
    {
        Require.AtLeast(dimensions, 1, "The number of dimensions");
        Require.AtLeast(clusterCount, 1, "The number of clusters");
        Require.AtLeast(count, clusterCount, "The number of rows");
        Require.NonNegative(deviation, "The deviation");
        var random = new SeededRandom(seed);
        var centres = Points.Allocate(clusterCount, dimensions, single: false);
        for (var cluster = 0; cluster < clusterCount; cluster++)
        {
            foreach (ref var value in centres.Doubles(cluster))
                value = Reach * ((2 * random.NextDouble()) - 1);
        }
        return Scatter(count, dimensions, deviation, random, (index, row) =>
        {
            centres.ReadRow(index % clusterCount, row);
            return index % clusterCount;
        });
    }

    /// <summary>Two interlocking half circles of radius 1, in two columns.</summary>
    /// <param name="count">The number of rows.</param>
    /// <param name="noise">The standard deviation of the Gaussian noise that is added to each value.</param>
    /// <param name="seed">Chooses the random draws.</param>
    public static LabeledPoints Moons(int count = 100, double noise = 0, int seed = 0)
    {
        Require.AtLeast(count, 2, "The number of rows");
        Require.NonNegative(noise, "The noise");
        var upper = count / 2;
        return Scatter(count, 2, noise, new SeededRandom(seed), (index, row) =>
        {
            var (moon, place, places) = index < upper ? (0, index, upper) : (1, index - upper, count - upper);
            var (sine, cosine) = Math.SinCos(Math.PI * place / Math.Max(places - 1, 1));
            (row[0], row[1]) = moon == 0 ? (cosine, sine) : (1 - cosine, 0.5 - sine);
            return moon;
        });
    }

    // place(index, row) writes a row without its noise, and returns its label.
    private static LabeledPoints Scatter(
        int count, int dimensions, double deviation, SeededRandom random, Func<int, Span<double>, int> place)
    {
        var points = (Points<double>)Points.Allocate(count, dimensions, single: false);
        var labels = Numbering.Identity(count);
        random.Shuffle(labels);
        for (var row = 0; row < count; row++)
        {
            labels[row] = place(labels[row], points.Row(row));
            foreach (ref var value in points.Row(row))
                value += deviation * random.NextGaussian();
        }
        return new LabeledPoints(points, [.. labels]);
    }
}

/// <summary>Rows and the cluster that each was drawn from.</summary>
/// <param name="Points">The rows.</param>
/// <param name="Labels">Each row's true cluster, from 0.</param>
public sealed record LabeledPoints(Points<double> Points, ImmutableArray<int> Labels);
