using System.Runtime.ExceptionServices;

namespace Centroidal.Torch;

/// <summary>
/// A caller's tensor of shape (n, d) or (batch, n, d) as a list of sets. It also turns a result for each set back into
/// one tensor, which has the caller's device, and a batch axis only if the caller's has.
/// </summary>
internal sealed class TensorBatch
{
    private readonly Tensor rows;

    public TensorBatch(Tensor rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        if (rows.shape is not ([_, > 0] or [> 0, _, > 0]))
        {
            throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                $"The tensor has shape {Text(rows.shape)}. Give one of shape (n, d) or (batch, n, d), with at " +
                "least one instance and one dimension.");
        }
        (this.rows, Sets) = (rows, TensorPoints.Sets(rows));
    }

    public Points[] Sets { get; }

    public bool IsBatched => rows.dim() == 3;

    /// <summary>The type of results that are not integers.</summary>
    public ScalarType RealType => rows.is_floating_point() ? rows.dtype : ScalarType.Float64;

    public static string Text(long[] shape) => $"({string.Join(", ", shape)})";

    /// <summary>Checks that a list has an entry for each set.</summary>
    public void RequireOneEach<T>(IReadOnlyList<T> entries, string what)
    {
        ArgumentNullException.ThrowIfNull(entries, what);
        if (entries.Count != Sets.Length || entries.Any(entry => entry is null))
        {
            throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                $"The tensor of shape {Text(rows.shape)} needs {what} for each instance, {Sets.Length} in all, but " +
                $"{entries.Count(entry => entry is not null)} were given.");
        }
    }

    /// <summary>Splits a tensor with one value for each row into an array for each set.</summary>
    public double[][] PerRow(Tensor values, string what)
    {
        if (!values.shape.SequenceEqual(rows.shape.AsSpan(..^1)))
        {
            throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                $"The {what} have shape {Text(values.shape)}. Give one for each row: {Text(rows.shape[..^1])}.");
        }
        var (all, count) = (TensorPoints.Values<double>(values, ScalarType.Float64), Sets[0].Count);
        return [.. Sets.Select((_, set) => all[(set * count)..((set + 1) * count)])];
    }

    /// <summary>The sets, with the weights if there are any.</summary>
    public Points[] Weighted(Tensor? weights) => weights is not null && PerRow(weights, "weights") is var each
        ? Each(set => Sets[set].WithWeights(each[set]))
        : Sets;

    /// <summary>Works on each set in turn. In a batch, an error says which set it is about.</summary>
    public T[] Each<T>(Func<int, T> work)
    {
        var results = new T[Sets.Length];
        for (var set = 0; set < results.Length; set++)
        {
            try
            {
                results[set] = work(set);
            }
            catch (ClusteringException error) when (IsBatched)
            {
                throw new ClusteringException(error.Code, $"Set {set + 1} cannot be used. {error.Message}", error);
            }
        }
        return results;
    }

    /// <summary>Runs a call of <see cref="Batch"/>. Without a batch axis, an error does not speak of sets.</summary>
    public T All<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (ClusteringException error) when (!IsBatched && error.InnerException is ClusteringException own)
        {
            ExceptionDispatchInfo.Throw(own);
            throw;
        }
    }

    public Tensor Integers(IEnumerable<IReadOnlyList<int>> vectors) => Stack(
        vectors.Select(vector => tensor(vector.ToArray(), [vector.Count], ScalarType.Int32, CPU)), ScalarType.Int64);

    public Tensor Matrices(IEnumerable<Points> matrices) => Stack(matrices.Select(TensorPoints.ToTensor), RealType);

    /// <summary>
    /// Joins a tensor for each set, with zeros after those that are smaller along any axis. The tensors are made
    /// as the sequence is read, within a scope that disposes of them.
    /// </summary>
    public Tensor Stack(IEnumerable<Tensor> parts, ScalarType type)
    {
        using var scope = NewDisposeScope();
        var list = parts.ToArray();
        var largest = list[0].shape.Select((_, axis) => list.Max(part => part.size(axis))).ToArray();
        var joined = IsBatched ? stack(list.Select(part => Padded(part, largest))) : list[0];
        return joined.to_type(type).to(rows.device).MoveToOuterDisposeScope();
    }

    // Torch lists the padding before and after each axis, from the last axis to the first.
    private static Tensor Padded(Tensor part, long[] shape) => part.shape.SequenceEqual(shape)
        ? part
        : nn.functional.pad(
            part, shape.Zip(part.shape, (full, own) => new[] { 0, full - own }).Reverse().SelectMany(pair => pair)
                .ToArray());
}
