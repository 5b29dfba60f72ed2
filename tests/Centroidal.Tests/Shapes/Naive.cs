namespace Centroidal.Tests;

/// <summary>The neighbour methods written from their definitions, over a full table of pairs.</summary>
internal static class Naive
{
    public static double[][] Costs(Points from, Points to, Metric metric = default)
    {
        // Unit rows are made once, and are then measured as any others.
        double[][] Rows(Points points) =>
            [.. points.ToRows().Select(row => metric == Metric.Cosine ? Plain.Unit(row) : row)];
        var (targets, plain) = (Rows(to), metric == Metric.Cosine ? Metric.Euclidean : metric);
        return [.. Rows(from).Select(x => targets.Select(y => Plain.Cost(x, y, plain)).ToArray())];
    }

    public static double Distance(double cost, Metric metric) => metric.Kind switch
    {
        MetricKind.Euclidean => Math.Sqrt(cost),
        MetricKind.Cosine => cost / 2,
        MetricKind.Minkowski => Math.Pow(cost, 1 / metric.Power),
        _ => cost,
    };

    public static double[][] Distances(Points points, Metric metric = default) =>
        [.. Costs(points, points, metric).Select(row => row.Select(cost => Distance(cost, metric)).ToArray())];

    /// <summary>Renumbers by first appearance, so that equal partitions have equal labels.</summary>
    public static int[] Partition(IEnumerable<int> labels)
    {
        var numbers = new Dictionary<int, int> { [-1] = -1 };
        return [.. labels.Select(
            label => numbers.TryGetValue(label, out var number) ? number : numbers[label] = numbers.Count - 1)];
    }

    /// <summary>Weights of 0 to 3, the rows that they stand for, and the row that each of those repeats.</summary>
    public static (Points Weighted, Points Repeated, int[] Origins) Weigh(Points points, int seed)
    {
        var random = new Random(seed);
        int[] weights = [.. Enumerable.Range(0, points.Count).Select(_ => random.Next(4))];
        int[] origins = [.. weights.SelectMany((weight, row) => Enumerable.Repeat(row, weight))];
        return (points.WithWeights([.. weights.Select(weight => (double)weight)]), points.Take(origins), origins);
    }

    public static (int[] Labels, int[] Cores) Dbscan(double[][] distances, double eps, int minSamples)
    {
        var all = Enumerable.Range(0, distances.Length).ToArray();
        var near = all.Select(row => all.Where(other => distances[row][other] <= eps).ToArray()).ToArray();
        var (labels, cluster) = (all.Select(_ => -1).ToArray(), 0);
        var cores = all.Where(row => near[row].Length >= minSamples).ToArray();
        foreach (var seed in cores.Where(row => labels[row] < 0))
        {
            for (var open = new Stack<int>([seed]); open.TryPop(out var row);)
            {
                if (labels[row] >= 0)
                    continue;
                labels[row] = cluster;
                if (near[row].Length >= minSamples)
                    Array.ForEach(near[row], open.Push);
            }
            cluster++;
        }
        return (labels, cores);
    }

    public static (int[] Order, double[] Reach, double[] Core, int[] From) Optics(
        double[][] distances, int minSamples, double maxEps)
    {
        var open = Enumerable.Range(0, distances.Length).ToList();
        var core = distances.Select(row => row.Order().ElementAt(minSamples - 1))
            .Select(distance => distance <= maxEps ? distance : double.PositiveInfinity).ToArray();
        var (order, reach, from) =
            (new List<int>(), open.Select(_ => double.PositiveInfinity).ToArray(), open.Select(_ => -1).ToArray());
        while (open.Count > 0)
        {
            var row = open.MinBy(other => reach[other]);
            open.Remove(row);
            order.Add(row);
            foreach (var other in open.Where(other => distances[row][other] <= maxEps))
            {
                if (Math.Max(core[row], distances[row][other]) is var offer && offer < reach[other])
                    (reach[other], from[other]) = (offer, row);
            }
        }
        return ([.. order], reach, core, from);
    }

    /// <summary>The height at which two clusters would merge.</summary>
    public static double Height(Points points, double[][] distances, Linkage linkage, int[] x, int[] y)
    {
        var pairs = x.SelectMany(i => y.Select(j => distances[i][j]));
        double[] Mean(int[] rows) =>
            [.. Enumerable.Range(0, points.Dimensions).Select(column => rows.Average(row => points[row, column]))];
        return linkage switch
        {
            Linkage.Single => pairs.Min(),
            Linkage.Complete => pairs.Max(),
            Linkage.Average => pairs.Average(),
            _ => Math.Sqrt(2.0 * x.Length * y.Length / (x.Length + y.Length) * Plain.Cost(Mean(x), Mean(y))),
        };
    }

    /// <summary>Writes a model as a file would hold it, changes the text, and reads it back.</summary>
    public static TModel Reload<TModel>(
        ClusteringModel model, Func<ModelReader, TModel> read, Func<string, string> change = null)
    {
        using var stream = new MemoryStream();
        model.Save(stream);
        var text = System.Text.Encoding.UTF8.GetString(stream.ToArray());
        using var document = System.Text.Json.JsonDocument.Parse(change?.Invoke(text) ?? text);
        return read(new ModelReader(document.RootElement, "").Object("model"));
    }

    public static void Refused(string words, Func<object> call) =>
        Assert.Contains(words, Assert.Throws<ClusteringException>(call).Message, StringComparison.Ordinal);
}
