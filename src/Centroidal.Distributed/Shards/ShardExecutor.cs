namespace Centroidal.Distributed;

/// <summary>A silo's data root and processors, which its shards use in turn.</summary>
internal sealed class ShardExecutor(DataRoot root, int threads)
{
    private readonly Lock turn = new();

    /// <summary>Works on a thread of its own, so that Orleans goes on answering probes and calls.</summary>
    public Task<Reply> Run(ShardSource source, Func<FitContext, object> job, CancellationToken cancellation) =>
        Task.Factory.StartNew(() => Attempt(source, job, cancellation), cancellation,
            TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private Reply Attempt(ShardSource source, Func<FitContext, object> job, CancellationToken cancellation)
    {
        try
        {
            lock (turn)
            {
                cancellation.ThrowIfCancellationRequested();
                source.Verify(root);
                try
                {
                    return new Reply(ReplyKind.Answered, job(new FitContext(threads, null, cancellation)));
                }
                finally
                {
                    // Neither an answer nor an error that quotes a cell may leave if the files changed meanwhile.
                    source.Verify(root);
                }
            }
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            return Reply.Refusal(Explain(error));
        }
    }

    private static Diagnostic Explain(Exception error) => error switch
    {
        ClusteringException known => known.Diagnostic,
        OutOfMemoryException => new(DiagnosticCode.TooLarge,
            "A worker ran out of memory. Add workers, or use fewer columns or clusters."),
        IOException or UnauthorizedAccessException =>
            new(DiagnosticCode.UnreadableFile, $"A worker could not read the data: {error.Message}"),
        _ => new(DiagnosticCode.Other, $"A worker failed; please report this. {error.GetType().Name}: {error.Message}"),
    };
}
