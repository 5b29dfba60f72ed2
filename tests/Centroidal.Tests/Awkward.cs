namespace Centroidal.Tests;

/// <summary>Rows on which float arithmetic alone would get labels wrong.</summary>
internal static class Awkward
{
    public static readonly string[] Kinds =
        ["blobs", "ties", "offset", "two worlds", "outlier", "tiny", "huge", "mixed scales"];

    public static Points Rows(string kind, int count, int dimensions, bool single, int seed = 1)
    {
        var blobs = Sample.Blobs(count, dimensions, 9, seed, side: 6);
        var grid = Sample.Grid(count, dimensions, dimensions < 5 ? 12 : 3, seed);
        return Sample.Make(count, dimensions, single, (row, column) => kind switch
        {
            "blobs" => blobs[row, column],
            "ties" => grid[row, column],
            "offset" => blobs[row, column] + (single ? 1e5 : 1e12),
            "two worlds" => blobs[row, column] + ((row % 2 == 0 ? 1 : -1) * (single ? 1e5 : 1e11)),
            "outlier" => row % 111 == 0 ? (row + 1) * (single ? 1e30 : 1e100) : blobs[row, column],
            "tiny" => blobs[row, column] * (single ? 1e-36 : 1e-120),
            "huge" => blobs[row, column] * (single ? 1e36 : 1e120),
            _ => blobs[row, column] * Math.Pow(10, -7 * (row % 5)),
        });
    }
}
