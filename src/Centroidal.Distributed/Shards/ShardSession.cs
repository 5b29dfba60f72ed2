using System.Diagnostics;

namespace Centroidal.Distributed;

/// <summary>A shard's stay on one worker, from the request that loads its rows until they are dropped.</summary>
/// <remarks>Only the executor's jobs touch the fields, so one at a time.</remarks>
internal sealed class ShardSession(ShardSource source, ShardExecutor executor)
{
    private readonly CancellationTokenSource ending =
        CancellationTokenSource.CreateLinkedTokenSource(executor.Stopping);
    private readonly long began = Stopwatch.GetTimestamp();
    private Shard? shard;
    private long latestPass;
    private int passes;

    private double Seconds => Stopwatch.GetElapsedTime(began).TotalSeconds;

    public Task<Reply> Answer(long number, ShardRequest request) => executor.Run(() =>
    {
        try
        {
            ending.Token.ThrowIfCancellationRequested();
            return request.Basis != 0 && request.Basis != latestPass
                ? new Reply(ReplyKind.Behind)
                : new Reply(ReplyKind.Answered, Work(number, request));
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            var diagnostic = Explain(error);
            var unexpected = diagnostic.Code == DiagnosticCode.Other ? error : null;
            executor.Log.RefusedFit(unexpected, source.Fit, diagnostic.Message);
            return Reply.Refusal(diagnostic);
        }
    });

    /// <summary>Stops the work, and then drops the rows. Nothing may be asked afterwards.</summary>
    public void End(string reason)
    {
        ending.Cancel();
        _ = executor.Run(() =>
        {
            ending.Dispose();
            if (shard is not null)
            {
                shard = null;
                executor.Release();
                executor.Log.Dropped(source.Fit, passes, Seconds, reason);
            }
            return true;
        });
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

    private object Work(long number, ShardRequest request)
    {
        source.Verify(executor.Root);
        try
        {
            if (shard is null)
            {
                shard = source.Load(new FitContext(executor.Threads, null, ending.Token));
                executor.Hold();
                executor.Log.Loaded(source.Fit, source.First + 1, source.First + source.Count, source.Path,
                    shard.Rows.Points.ByteCount / (double)(1 << 20), Seconds);
            }
            var answer = request.Answer(shard);
            if (request is AskSums)
                (latestPass, passes) = (number, passes + 1);
            return answer;
        }
        finally
        {
            // Neither an answer nor an error that quotes a cell may leave if the files changed meanwhile.
            source.Verify(executor.Root);
        }
    }
}
