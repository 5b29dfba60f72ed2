using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Centroidal.Cli;

/// <summary>Prints what a worker logs, in one line each with the time in UTC. Orleans's own log is left out.</summary>
internal sealed class WorkerLog(TextWriter writer, LogLevel least) : ILoggerProvider, ILogger
{
    private readonly TextWriter writer = TextWriter.Synchronized(writer);

    public ILogger CreateLogger(string categoryName) =>
        categoryName == Distributed.Log.Category ? this : NullLogger.Instance;

    public bool IsEnabled(LogLevel logLevel) => logLevel >= least;

    public void Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception? exception,
        Func<TState, Exception?, string> formatter)
    {
        if (!IsEnabled(logLevel))
            return;
        var level = logLevel switch { >= LogLevel.Error => "error", LogLevel.Warning => "warning", _ => "info" };
        writer.WriteLine($"{DateTime.UtcNow:s}Z {level}: {Wording.Visible(formatter(state, exception))}");
    }

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public void Dispose()
    {
    }
}
