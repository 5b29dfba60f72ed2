using System.Runtime.CompilerServices;

namespace Centroidal;

// The calls that a service makes for each request. They run on the calling thread and, after the first has prepared
// the model, allocate nothing.
public abstract partial class ClusteringModel
{
    /// <summary>The most rows that a call which writes to its caller's span takes one by one.</summary>
    private protected const int MaxRowByRow = 1024;

    /// <summary>Whether <see cref="TryRank"/> can give distances, and more than one cluster.</summary>
    internal virtual bool HasCentres => false;

    /// <summary>Labels one row exactly as a batch of that precision is labelled, without allocating.</summary>
    /// <returns>A cluster number, or -1 for a row that belongs to none.</returns>
    /// <exception cref="ClusteringException">The row has other dimensions, or a value that cannot be used.</exception>
    public int PredictOne(ReadOnlySpan<float> row) => LabelOne(Row.Of(row));

    /// <inheritdoc cref="PredictOne(ReadOnlySpan{float})"/>
    public int PredictOne(ReadOnlySpan<double> row) => LabelOne(Row.Of(row));

    /// <summary>Labels one row and measures it, without allocating.</summary>
    /// <param name="row">The row.</param>
    /// <param name="distance">To the row's centre, in the model's metric and after a pipeline's steps.</param>
    /// <exception cref="ClusteringException">The row cannot be used, or the model has no centres.</exception>
    public int PredictOne(ReadOnlySpan<float> row, out double distance) => MeasureOne(Row.Of(row), out distance);

    /// <inheritdoc cref="PredictOne(ReadOnlySpan{float}, out double)"/>
    public int PredictOne(ReadOnlySpan<double> row, out double distance) => MeasureOne(Row.Of(row), out distance);

    /// <summary>Finds the centres nearest to one row, without allocating. The first is the row's label.</summary>
    /// <param name="row">The row.</param>
    /// <param name="clusters">
    /// Receives as many cluster numbers as it holds, from the nearest on, with the lowest first in a tie.
    /// </param>
    /// <param name="distances">Receives their distances, unless it is empty.</param>
    /// <returns>The number written: the length of <paramref name="clusters"/>, or k if that is less.</returns>
    /// <exception cref="ClusteringException">
    /// The row cannot be used, the spans differ in length, or the model has no centres.
    /// </exception>
    public int Nearest(ReadOnlySpan<float> row, Span<int> clusters, Span<double> distances = default) =>
        Rank(Row.Of(row), clusters, distances);

    /// <inheritdoc cref="Nearest(ReadOnlySpan{float}, Span{int}, Span{double})"/>
    public int Nearest(ReadOnlySpan<double> row, Span<int> clusters, Span<double> distances = default) =>
        Rank(Row.Of(row), clusters, distances);

    /// <summary>
    /// Labels rows into the caller's span. Up to 1,024 rows are labelled on the calling thread, without allocating.
    /// </summary>
    /// <param name="points">The rows.</param>
    /// <param name="labels">Receives a label for each row. Any further entries are left alone.</param>
    /// <param name="threads">The most threads to use; 0 means one per processor.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="ClusteringException">The rows cannot be used, or the span is too short.</exception>
    [OverloadResolutionPriority(-1)]
    public void Predict(Points points, Span<int> labels, int threads = 0, CancellationToken cancellationToken = default)
    {
        RequireBatch(points, threads);
        RequireRoom(labels.Length, points.Count, "labels");
        if (points.Count > MaxRowByRow || !TryLabelEach(points, labels, cancellationToken))
            Label(points, ContextFor(points, threads, cancellationToken)).CopyTo(labels);
    }

    /// <summary>
    /// Writes the nearest clusters to a row of the right length, and their distances unless that span is empty. A
    /// model without centres is asked only for one cluster, which is the label that <see cref="Label"/> gives.
    /// </summary>
    /// <returns>False if the row has to go through <see cref="Label"/>, which alone words what is wrong.</returns>
    internal virtual bool TryRank(Row row, Span<int> clusters, Span<double> distances) => false;

    private protected static void RequireRoom(int length, long needed, string what)
    {
        if (length < needed)
        {
            throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                $"The span holds {length} {what}, but {needed} are needed. Supply a longer one.");
        }
    }

    private bool TryLabelEach(Points points, Span<int> labels, CancellationToken cancellation)
    {
        if (points.IsSparse && points.Count > 0)
            return false;
        for (var row = 0; row < points.Count; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (!TryRank(new Row(points, row), labels.Slice(row, 1), default))
                return false;
        }
        return true;
    }

    private int LabelOne(Row row)
    {
        RequireLength(row);
        var label = 0;
        return TryRank(row, new Span<int>(ref label), default) ? label : Label(row.ToPoints(), new FitContext(1))[0];
    }

    private int MeasureOne(Row row, out double distance)
    {
        (var label, distance) = (0, 0);
        Rank(row, new Span<int>(ref label), new Span<double>(ref distance));
        return label;
    }

    private int Rank(Row row, Span<int> clusters, Span<double> distances)
    {
        RequireLength(row);
        if (!HasCentres)
        {
            throw new ClusteringException(DiagnosticCode.Unsupported,
                "This model has no centres to measure a row from. Ask for the label alone, with PredictOne(row).");
        }
        if (!distances.IsEmpty && distances.Length != clusters.Length)
        {
            throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                $"There is room for {clusters.Length} clusters but {distances.Length} distances. Make them agree.");
        }
        var count = Math.Min(clusters.Length, ClusterCount);
        if (count == 0 || TryRank(row, clusters[..count], distances.IsEmpty ? distances : distances[..count]))
            return count;
        Label(row.ToPoints(), new FitContext(1));
        throw new ClusteringException(DiagnosticCode.Overflow,
            "The row is too far from the centres to measure. Rescale the data.");
    }

    private void RequireLength(Row row)
    {
        if (row.Length != Dimensions)
        {
            throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                $"The row has {row.Length} dimensions, but there are {Dimensions} in the model. " +
                $"Use the same columns for both.");
        }
    }
}
