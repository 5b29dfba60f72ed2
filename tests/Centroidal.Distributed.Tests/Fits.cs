using Centroidal.Data;
using Centroidal.Tests;

namespace Centroidal.Distributed.Tests;

/// <summary>Files for a cluster, and the comparison of its fits with those in memory.</summary>
internal static class Fits
{
    public static SharedData Save(this ScratchFolder folder, string name, Points rows)
    {
        DataWriter.WriteMatrix(folder[name], rows);
        return new SharedData(folder[name]);
    }

    /// <summary>Starts from the first rows, and runs until no label changes.</summary>
    public static KMeansOptions From(Points rows, int k) =>
        new(k) { InitialCentroids = rows.Take([.. Enumerable.Range(0, k)]), Tolerance = 0 };

    /// <summary>The same options, with something to do once the given pass is over.</summary>
    public static KMeansOptions After(this KMeansOptions options, int passes, Action action)
    {
        var seen = 0;
        return options with
        {
            Observer = _ =>
            {
                if (++seen == passes)
                    action();
            },
        };
    }

    public static int[] Labels(this ClusterFit fit) => [.. fit.ReadLabels().SelectMany(batch => batch.ToArray())];

    public static void AssertSame(KMeansResult expected, ClusterFit fit)
    {
        var actual = fit.Summary;
        Assert.Equal(expected.Centroids.ToValues(), actual.Centroids.ToValues());
        Assert.Equal(expected.Labels, fit.Labels());
        Assert.Equal(expected.Sizes.Select(size => (long)size), actual.Sizes);
        Assert.Equal((expected.Iterations, expected.StopReason), (actual.Iterations, actual.StopReason));
        Assert.Equal(expected.Inertia, actual.Inertia, expected.Inertia * 1e-12);
    }

    public static async Task<ClusteringException> Refused(string words, Func<Task> fit)
    {
        var error = await Assert.ThrowsAsync<ClusteringException>(fit);
        Assert.Contains(words, error.Message);
        return error;
    }
}
