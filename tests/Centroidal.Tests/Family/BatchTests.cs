namespace Centroidal.Tests;

public class BatchTests
{
    [Fact]
    public void Each_set_gives_what_it_would_alone()
    {
        Points[] sets =
            [.. Enumerable.Range(0, 24)
                .Select(set => Sample.Blobs(set == 4 ? 30_000 : 20 + (7 * set), 1 + (set % 5), 4, set, set % 2 == 0))];
        ClusteringOptions[] options =
            [.. sets.Select<Points, ClusteringOptions>((rows, set) => (set % 4, 1 + (set % 6)) switch
        {
            (0, var k) =>
                new KMeansOptions(k) { Seed = set, InitialCentroids = set % 8 == 0
                    ? rows.Take([.. Enumerable.Range(0, k)]) : null },
            (1, var k) => new SoftOptions(k),
            (2, var k) => new SizeConstrainedOptions(k) { MinSize = rows.Count / k },
            (_, var k) => new CapacitatedOptions(k, rows.Count / (k + 1)) { AllowUnassigned = true },
        })];
        long[] values = [.. sets.Select(set => (long)set.Count * set.Dimensions)];
        Assert.Single(values, count => count > Batch.LargestSerialSet(values.Sum(), new FitContext().Threads));
        var results = Batch.Fit(sets, options);
        for (var set = 0; set < sets.Length; set++)
        {
            Family.Same(options[set] switch
            {
                KMeansOptions plain => KMeans.Fit(sets[set], plain),
                SoftOptions soft => SoftKMeans.Fit(sets[set], soft),
                SizeConstrainedOptions sized => SizeConstrainedKMeans.Fit(sets[set], sized),
                var other => CapacitatedKMeans.Fit(sets[set], (CapacitatedOptions)other),
            }, (KMeansResult)results[set]);
        }
        Assert.False(((CapacitatedResult)results[3]).IsFeasible);
    }

    [Fact]
    public void An_error_names_the_first_set_at_fault()
    {
        Points[] sets = [Sample.Column(1, 2, 3), Sample.Column(1, 2, double.NaN), Sample.Column(1)];
        var error = Assert.Throws<ClusteringException>(() => Batch.Fit(sets, new KMeansOptions(2)));
        Assert.StartsWith("Set 2 cannot be clustered. Row 3 ", error.Message, StringComparison.Ordinal);
        Assert.Equal((DiagnosticCode.InvalidValue, 2), (error.Code, error.Row));
        Assert.Equal((1, 2), (error.Set, ((ClusteringException)error.InnerException!).Row));
        Family.Refused(() => Batch.Fit(sets, [new KMeansOptions(2)]), "1", "3 sets");
        Assert.Empty(Batch.Fit([], new KMeansOptions(2)));
        Assert.Throws<OperationCanceledException>(() =>
            Batch.Fit(sets, new KMeansOptions(1), null, new CancellationToken(true)));
    }
}
