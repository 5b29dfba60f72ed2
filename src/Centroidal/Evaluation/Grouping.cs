using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>Labels made anywhere, which may be any integers, renumbered as groups 0, 1, ... in rising order.</summary>
internal sealed class Grouping
{
    public const int Noise = -1;

    [MethodImpl(Compile.Hot)]
    public Grouping(IReadOnlyList<int> labels, int rows, NoiseRule noise)
    {
        ArgumentNullException.ThrowIfNull(labels);
        Require.OnePerRow(labels.Count, rows, "labels");
        Require.Defined(noise, "The rule for noise");
        Groups = labels is int[] array ? (int[])array.Clone() : [.. labels];
        var numbers = new Dictionary<int, int>();
        foreach (var label in Groups)
        {
            NoiseCount += label == Noise ? 1 : 0;
            if (label != Noise || noise == NoiseRule.AsCluster)
                numbers.TryAdd(label, 0);
        }
        Labels = [.. numbers.Keys];
        Array.Sort(Labels);
        for (var group = 0; group < Labels.Length; group++)
            numbers[Labels[group]] = group;
        foreach (ref var label in Groups.AsSpan())
            label = numbers.TryGetValue(label, out var group) ? group : -1;
    }

    /// <summary>Each group's label.</summary>
    public int[] Labels { get; }

    /// <summary>Each row's group, or -1 if it is left out.</summary>
    public int[] Groups { get; }

    public int Count => Labels.Length;

    /// <summary>The rows labelled -1, whether or not they are left out.</summary>
    public int NoiseCount { get; }

    /// <summary>The weight of each group.</summary>
    public double[] Weights(Points points)
    {
        var weights = new double[Count];
        for (var row = 0; row < Groups.Length; row++)
        {
            if (Groups[row] >= 0)
                weights[Groups[row]] += points.Weight(row);
        }
        return weights;
    }

    public static ClusteringException NothingLeft() => new(DiagnosticCode.NoRows,
        $"No row with weight is left to score once the noise is left out. " +
        $"Count the noise as a cluster ({new Setting("noise", nameof(NoiseRule.AsCluster))}).");
}
