using Centroidal.Data;

namespace Centroidal.Cli;

/// <summary><c>predict</c> on data that is read in batches.</summary>
internal static class StreamedPrediction
{
    /// <summary>Labels the rows, writes the files, and returns the clusters' sizes and the inertia.</summary>
    public static (long[] Sizes, double Inertia) Run(
        Session session, StreamedFile file, PipelineModel? pipeline, KMeansModel model, Engine engine)
    {
        var (sample, seen) = (new List<double[]>(), 0L);
        var stride = 1 + (file.RowCount / RowSample.SizeFor(file.ColumnNames.Count));
        var rows = (pipeline?.Steps ?? [])
            .Aggregate(file.Map(Sampled), (source, step) => source.Transform(step, session.Threads));
        var (sizes, inertia) = (new long[model.ClusterCount], 0.0);
        var parts = Counted();
        Streaming.WriteLabels(session, file, parts.Select(part => part.Labels.AsMemory()));
        if (!session.Arguments.Has(LabelFiles.Labels) && !session.Arguments.Has(LabelFiles.Output))
            _ = parts.LongCount();
        if (pipeline is not null && sample.Count > 0)
            session.Summary.Warn(pipeline.Diagnose(Points.From(sample)));
        return (sizes, inertia);

        // Evenly spaced rows of the first reading are kept, since the first batch of a sorted file is not typical.
        Points Sampled(Points batch)
        {
            for (var row = sample.Count * stride; row < Math.Min(seen + batch.Count, file.RowCount); row += stride)
                sample.Add(batch.GetRow((int)(row - seen)));
            seen += batch.Count;
            return batch;
        }

        IEnumerable<Assignment> Counted()
        {
            (sizes, inertia) = (new long[model.ClusterCount], 0);
            foreach (var part in engine.Assign(model, rows))
            {
                foreach (var label in part.Labels)
                    sizes[label]++;
                inertia += part.Inertia;
                yield return part;
            }
        }
    }
}
