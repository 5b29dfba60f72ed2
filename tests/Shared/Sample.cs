namespace Centroidal.Tests;

/// <summary>Seeded rows for tests.</summary>
internal static class Sample
{
    public static Points Column(params double[] values) => Points.Wrap(values, 1);

    public static Points Rows(params double[][] rows) => Points.From(rows);

    /// <summary>Rows whose value in each row and column the function gives.</summary>
    public static Points Make(int count, int dimensions, bool single, Func<int, int, double> value)
    {
        var values = Enumerable.Range(0, count * dimensions).Select(i => value(i / dimensions, i % dimensions));
        return single
            ? Points.Wrap(values.Select(x => (float)x).ToArray(), dimensions)
            : Points.Wrap(values.ToArray(), dimensions);
    }

    public static Points Uniform(int count, int dimensions, int seed = 1, bool single = false)
    {
        var random = new Random(seed);
        return Make(count, dimensions, single, (_, _) => random.NextDouble());
    }

    /// <summary>
    /// Row i lies, with unit deviation, about centre i % blobs; the centres fill a cube of the given side.
    /// </summary>
    public static Points Blobs(int count, int dimensions, int blobs, int seed = 1, bool single = false,
        double side = 20)
    {
        var centres = Uniform(blobs, dimensions, seed + 1000);
        var random = new Random(seed);
        return Make(count, dimensions, single, (row, column) => (side * centres[row % blobs, column])
            + (Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble())));
    }

    /// <summary>Whole numbers from 0 up to the side, so that duplicates and ties abound.</summary>
    public static Points Grid(int count, int dimensions, int side, int seed = 1, bool single = false)
    {
        var random = new Random(seed);
        return Make(count, dimensions, single, (_, _) => random.Next(side));
    }

    public static Points Map(this Points points, Func<double, double> change) =>
        Make(points.Count, points.Dimensions, points is Points<float>, (row, column) => change(points[row, column]));

    public static double[][] ToRows(this Points points) => [.. Enumerable.Range(0, points.Count).Select(points.GetRow)];

    public static double[] ToValues(this Points points) => [.. points.ToRows().SelectMany(row => row)];
}
