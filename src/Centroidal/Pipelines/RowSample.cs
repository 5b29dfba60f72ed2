namespace Centroidal;

/// <summary>The rows that advice is based on. It must not slow a fit, so large data is judged by a sample.</summary>
internal static class RowSample
{
    /// <summary>Wider rows are vectors and no table, and get a smaller sample.</summary>
    public const int MostTableColumns = 200;

    private const int TableRows = 2048, VectorRows = 64;

    public static int SizeFor(int dimensions) => dimensions <= MostTableColumns ? TableRows : VectorRows;

    /// <summary>All the rows, or the same random few each time, with their weights.</summary>
    public static Points Of(Points points)
    {
        var size = SizeFor(points.Dimensions);
        if (points.Count <= size)
            return points;
        var random = new SeededRandom(0);
        var rows = new int[size];
        for (var i = 0; i < size; i++)
            rows[i] = random.Next(points.Count);
        return points.Take(rows);
    }
}
