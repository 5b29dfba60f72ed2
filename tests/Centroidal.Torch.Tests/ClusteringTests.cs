namespace Centroidal.Torch.Tests;

/// <summary>Every call on tensors gives what the library gives for each instance alone.</summary>
public sealed class ClusteringTests
{
    private readonly Points[] sets = [.. Enumerable.Range(1, 3).Select(seed => Sample.Blobs(60, 4, 5, seed, true))];

    private Tensor Rows => Tensors.Batch(sets);

    [Fact]
    public void Each_instance_has_its_own_k_and_is_padded_with_zeros()
    {
        KMeansOptions[] options = [new(2), new(5), new(1)];
        using var fit = TensorClustering.Fit(Rows, options);
        Assert.Equal([3, 5, 4], fit.Centroids.shape);
        Assert.Equal(ScalarType.Float32, fit.Centroids.dtype);
        Assert.Equal([2, 5, 1], fit.ClusterCounts.Integers());
        for (var set = 0; set < 3; set++)
        {
            var alone = KMeans.Fit(sets[set], options[set]);
            Assert.Equal(alone.Labels.ToArray(), fit.Labels[set].Integers());
            Assert.Equal([.. alone.Centroids.ToValues(), .. new double[4 * (5 - alone.ClusterCount)]],
                fit.Centroids[set].Values());
            Assert.Equal((float)alone.Inertia, fit.Inertia[set].item<float>());
        }
    }

    [Fact]
    public void Without_a_batch_axis_the_results_have_none()
    {
        var weights = arange(60) % 3;
        using var fit = TensorClustering.Fit(Rows[1], new SoftOptions(3), weights);
        var alone = SoftKMeans.Fit(sets[1].WithWeights(weights.Values()), new SoftOptions(3));
        Assert.Equal([[60], [3, 4], [60, 3], [], []],
            new[] { fit.Labels, fit.Centroids, fit.Memberships, fit.Inertia, fit.ClusterCounts }.Select(x => x.shape));
        Assert.Equal(alone.Memberships.ToValues().Select(value => (double)(float)value), fit.Memberships.Values());
    }

    [Fact]
    public void A_hierarchy_gives_every_level()
    {
        var options = new HierarchicalOptions([6, 2]);
        using var fit = TensorClustering.Fit(Rows, options);
        Assert.Equal(2, fit.Levels.Count);
        var top = HierarchicalKMeans.Fit(sets[2], options).Levels[1];
        Assert.Equal(top.Labels.ToArray(), fit.Levels[1].Labels[2].Integers());
        Assert.Equal(top.Centroids.ToValues(), fit.Levels[1].Centroids[2].Values());
    }

    [Fact]
    public void Constraints_hold_and_a_method_without_centres_gives_labels()
    {
        var demands = (arange(180) % 7).view(3, 60) + 1;
        var options = new CapacitatedOptions(4, Capacity: 65);
        using var fit = TensorClustering.Fit(Rows, options, demands: demands);
        var alone = CapacitatedKMeans.Fit(sets[1], options with { Demands = demands[1].Values() });
        Assert.Equal(alone.Labels.ToArray(), fit.Labels[1].Integers());

        using var sized = TensorClustering.Fit(Rows[0], new SizeConstrainedOptions(4) { MaxSize = 15 });
        Assert.Equal([15, 15, 15, 15], sized.Labels.bincount(null).Integers());
        using var dense = TensorClustering.Fit(Rows[0], new DbscanOptions());
        Assert.Equal(Dbscan.Fit(sets[0], new DbscanOptions()).Labels.ToArray(), dense.Labels.Integers());
        Assert.Null(dense.Centroids);
    }

    [Fact]
    public void A_cluster_is_split_in_every_instance()
    {
        using var fit = TensorClustering.Fit(Rows, new KMeansOptions(2));
        var (labels, centroids) = TensorClustering.Split(Rows, fit.Labels, cluster: 0, new KMeansOptions(3));
        var alone = ClusterSplit.Fit(sets[2], fit.Results[2].Labels, 0, new KMeansOptions(3));
        Assert.Equal(alone.Labels.ToArray(), labels[2].Integers());
        Assert.Equal(alone.Parts.Centroids.ToValues(), centroids[2].Values());
        Tensors.Refused(DiagnosticCode.InvalidLabel, () => TensorClustering.Split(Rows, fit.Labels + 0.5, 0, new(2)));
    }

    [Fact]
    public void Neighbours_are_those_that_Torch_finds()
    {
        var (rows, queries) = (Rows.to_type(ScalarType.Float64), Rows.narrow(1, 0, 7).to_type(ScalarType.Float64) + 1);
        var (indices, distances) = TensorClustering.Neighbors(rows, new NeighborOptions(3), queries);
        var expected = cdist(queries, rows).topk(3, largest: false);
        Assert.Equal(expected.indexes.Integers(), indices.Integers());
        Assert.True(expected.values.allclose(distances));

        var others = cdist(rows[0], rows[0]).topk(4, largest: false).indexes.narrow(1, 1, 3);
        Assert.Equal(others.Integers(), TensorClustering.Neighbors(rows[0], new(3)).Indices.Integers());
        Tensors.Refused(DiagnosticCode.ShapeMismatch, () => TensorClustering.Neighbors(rows, new(3), queries[0]));
    }

    [Fact]
    public void An_error_names_its_instance_only_in_a_batch()
    {
        var (rows, options) = (Rows, new KMeansOptions(2));
        rows[1, 4, 0] = float.NaN;
        Assert.Equal(1, Tensors.Refused(DiagnosticCode.InvalidValue, () => TensorClustering.Fit(rows, options)).Set);
        var alone = Tensors.Refused(DiagnosticCode.InvalidValue, () => TensorClustering.Fit(rows[1], options));
        Assert.Equal((null, 4), (alone.Set, alone.Row));

        Tensors.Refused(DiagnosticCode.ShapeMismatch, () => TensorClustering.Fit(Rows, [options, options]));
        Tensors.Refused(DiagnosticCode.ShapeMismatch, () => TensorClustering.Fit(Rows, options, ones(60, 3)));
        Tensors.Refused(DiagnosticCode.ShapeMismatch, () => TensorClustering.Fit(zeros(0, 5, 2), options));
        Tensors.Refused(
            DiagnosticCode.OptionWithoutEffect, () => TensorClustering.Fit(Rows, options, demands: ones(3, 60)));
    }

    [Fact]
    public void A_call_leaves_only_its_results_in_the_callers_scope()
    {
        var rows = Rows.to_type(ScalarType.Float16);
        using var scope = NewDisposeScope();
        var fit = TensorClustering.Fit(rows, new HierarchicalOptions([6, 2]));
        Assert.Equal(8, scope.DisposablesCount);
        fit.Dispose();
        Assert.Equal(0, scope.DisposablesCount);
    }
}
