using Centroidal.Data;

namespace Centroidal.Cli;

/// <summary><c>predict</c> on data that is read in batches.</summary>
internal static class StreamedPrediction
{
    /// <summary>Labels the rows, writes the files, and returns the clusters' sizes and the inertia.</summary>
    public static (long[] Sizes, double Inertia) Run(
        Session session, StreamedFile file, IReadOnlyList<FittedStep> steps, KMeansModel model, Engine engine)
    {
        var rows = steps.Aggregate((IBatchSource)file, (source, step) => source.Transform(step, session.Threads));
        var (sizes, inertia) = (new long[model.ClusterCount], 0.0);
        var parts = Counted();
        Streaming.WriteLabels(session, file, parts.Select(part => part.Labels.AsMemory()));
        if (!session.Arguments.Has(LabelFiles.Labels) && !session.Arguments.Has(LabelFiles.Output))
            _ = parts.LongCount();
        return (sizes, inertia);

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
