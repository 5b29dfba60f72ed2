namespace Centroidal.Tests;

/// <summary>Seeded sparse rows, wide enough that no fit makes a dense copy of them.</summary>
internal static class Documents
{
    /// <summary>
    /// Short texts as unit rows, or as counts. Row i draws most of its words from the topic i % topics, and the first
    /// words far more often. So many rows share no word, and some are equal.
    /// </summary>
    public static Points Make(
        int count = 500, int dimensions = 9_003, int topics = 5, int words = 4, bool single = true,
        bool unit = true, int seed = 1)
    {
        var random = new Random(seed);
        var vocabulary = Enumerable.Range(0, dimensions).ToArray();
        random.Shuffle(vocabulary);
        // The last columns are summed apart from the others, so they get the commonest words.
        (vocabulary[Array.IndexOf(vocabulary, dimensions - 1)], vocabulary[0]) = (vocabulary[0], dimensions - 1);
        var rows = Enumerable.Range(0, count).Select(row =>
        {
            var counts = Enumerable.Range(0, (words / 2) + random.Next(words))
                .Select(_ => (((int)Math.Pow(120, random.NextDouble()) - 1) * topics)
                    + (random.Next(8) == 0 ? random.Next(topics) : row % topics))
                .CountBy(word => vocabulary[word]).OrderBy(pair => pair.Key).ToArray();
            double[] values = [.. counts.Select(pair => pair.Value * (unit ? 1 + (pair.Key % 7 / 10.0) : 1))];
            return new SparseVector([.. counts.Select(pair => pair.Key)], unit ? Plain.Unit(values) : values);
        });
        var points = Points.OfVectors([.. rows], dimensions, single);
        Assert.False(points.IsNearlyDense);
        return points;
    }

    /// <summary>The same values, spread over so many columns.</summary>
    public static Points Widened(this Points points, int dimensions) => Points.OfVectors(
        [
            .. points.ToSparse().ToVectors().Select(row =>
                row with { Columns = [.. row.Columns.Select(column => column * (dimensions / points.Dimensions))] }),
        ],
        dimensions, points.IsSingle).Reweighted(points.RowWeights);

    public static double[] Weights(int count) =>
        [.. Enumerable.Range(0, count).Select(row => row % 7 == 3 ? 0 : 0.5 + (row % 5))];
}
