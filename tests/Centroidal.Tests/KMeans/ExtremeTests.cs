using System.Buffers;

namespace Centroidal.Tests;

/// <summary>Values, weights and counts at the ends of their types' ranges.</summary>
public class ExtremeTests
{
    [Fact]
    public void Rows_whose_squared_distances_underflow_still_get_a_label()
    {
        var centres = Sample.Column(1e-200, 3e-200, 5e-200, 7e-200, 1);
        var points = Sample.Column(2e-200, 4e-200, 7e-200, 0.9);
        Assert.Equal(Plain.Labels(points, centres, default), KMeansModel.FromCentroids(centres).Predict(points));
    }

    [Fact]
    public void A_centre_whose_offset_overflows_a_float_can_still_be_nearest()
    {
        float[] centres = [.. Enumerable.Range(0, 8).Select(i => -1e32f - (i * 3e28f)), float.MaxValue];
        Points Padded(float[] values) =>
            Sample.Make(values.Length, 8, true, (row, column) => column == 0 ? values[row] : 0);
        Assert.Equal([8], KMeansModel.FromCentroids(Padded(centres)).Predict(Padded([3e38f])));
    }

    [Fact]
    public void A_cluster_of_subnormal_weight_has_its_mean_as_centre()
    {
        var points = Sample.Column(0, 2, 100, 104).WithWeights([1, 1, 1e-310, 1e-310]);
        var result = KMeans.Fit(points, new KMeansOptions(2) { InitialCentroids = Sample.Column(0, 90) });
        Assert.Equal([0, 0, 1, 1], result.Labels);
        Assert.Equal(102, result.Centroids[1, 0], 1e-9);
    }

    [Fact]
    public void Weights_whose_products_with_the_values_overflow_are_refused()
    {
        var points = Sample.Rows([1e20, 0], [1e20, 1], [1e20, 5]).WithWeights([1e300, 1e300, 1e300]);
        var error = Assert.Throws<ClusteringException>(() => KMeans.Fit(points, new KMeansOptions(2)));
        Assert.Contains("Scale the weights down", error.Message);
    }

    [Fact]
    public void A_row_count_that_leaves_no_room_for_a_last_tile_is_refused()
    {
        using var values = new Unread(Array.MaxLength);
        Assert.Contains("limit", Assert.Throws<ClusteringException>(() => Points.Wrap(values.All, 1)).Message);
    }

    [Fact]
    public void Summing_the_clusters_stops_part_way_when_cancelled()
    {
        using var source = new CancellationTokenSource();
        using var values = new Unread(20_000) { OnRead = source.Cancel };
        var context = new FitContext(1, null, source.Token);
        // So many clusters leave one stripe, and so one piece of work.
        var sums = new RunningSums(MetricView.Of(Points.Wrap(values.All, 1), default, context), 100, context);
        Assert.Throws<OperationCanceledException>(() => sums.Follow(new int[20_000], 100));
        Assert.InRange(sums.Total.Rows(0), 1, 1000);
    }

    /// <summary>Zeros that take no memory until they are read.</summary>
    private sealed class Unread(int length) : MemoryManager<float>
    {
        private float[] values;

        public Action OnRead { get; init; }

        public ReadOnlyMemory<float> All => CreateMemory(length);

        public override Span<float> GetSpan()
        {
            OnRead?.Invoke();
            return values ??= new float[length];
        }

        public override MemoryHandle Pin(int elementIndex = 0) => throw new NotSupportedException();

        public override void Unpin()
        {
        }

        protected override void Dispose(bool disposing)
        {
        }
    }
}
