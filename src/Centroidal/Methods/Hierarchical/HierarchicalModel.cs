namespace Centroidal;

/// <summary>Nested levels of centres. As a <see cref="KMeansModel"/> it is the first level.</summary>
public sealed class HierarchicalModel : KMeansModel
{
    internal new const string Kind = "hierarchical";

    // For each level after the first, the cluster there of each cluster one level down.
    private readonly int[][] parents;

    internal HierarchicalModel(KMeansModel first, Points[] upper, int[][] parents)
        : base(first.Centroids, first.Metric, first.Names) =>
        (LevelCentroids, this.parents) = ([first.Centroids, .. upper], parents);

    /// <summary>The centres of every level, from the first.</summary>
    public IReadOnlyList<Points> LevelCentroids { get; }

    /// <summary>
    /// Labels rows at every level: by the nearest centre at the first, and then by that centre's ancestors.
    /// </summary>
    /// <returns>For each level, a cluster number for each row.</returns>
    /// <exception cref="ClusteringException">
    /// The rows have other dimensions, or a value that cannot be used.
    /// </exception>
    public int[][] PredictLevels(Points points, int threads = 0, CancellationToken cancellationToken = default)
    {
        List<int[]> levels = [Predict(points, threads, cancellationToken)];
        foreach (var parent in parents)
            levels.Add(Array.ConvertAll(levels[^1], label => parent[label]));
        return [.. levels];
    }

    internal static new HierarchicalModel Read(ModelReader reader)
    {
        var first = KMeansModel.Read(reader);
        var (upper, parents, below) = (new List<Points>(), new List<int[]>(), first.ClusterCount);
        foreach (var level in reader.Objects("levels"))
        {
            var (centres, parent) = (level.Points("centroids"), level.Integers("parents"));
            if (centres.Dimensions != first.Dimensions || centres.Count >= below)
                throw level.Damaged($"does not have fewer than {below} centres of {first.Dimensions} dimensions");
            if (parent.Length != below || parent.AsSpan().ContainsAnyExceptInRange(0, centres.Count - 1))
                throw level.Damaged($"does not give each of {below} clusters a parent from 0 to {centres.Count - 1}");
            CentroidSet.RequireUsable(centres, first.Metric);
            upper.Add(centres);
            parents.Add(parent);
            below = centres.Count;
        }
        return new HierarchicalModel(first, [.. upper], [.. parents]);
    }

    internal override void Write(ModelWriter writer)
    {
        writer.Text("kind", Kind);
        WriteCentres(writer);
        writer.Objects("levels", Enumerable.Range(0, parents.Length), (index, level) =>
        {
            level.Integers("parents", parents[index]);
            level.Points("centroids", LevelCentroids[index + 1]);
        });
    }
}
