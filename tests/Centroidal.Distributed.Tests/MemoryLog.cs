using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Centroidal.Distributed.Tests;

/// <summary>Keeps what a worker logs in its own category, a line for each message.</summary>
internal sealed class MemoryLog : ILoggerFactory, ILogger
{
    private readonly ConcurrentQueue<string> lines = [];

    public string Text => string.Join('\n', lines);

    public Task Has(string words, int times = 1) => Eventually.Logs(() => Text, words, times);

    public ILogger CreateLogger(string categoryName) =>
        categoryName == "Centroidal.Distributed" ? this : NullLogger.Instance;

    public void Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception exception,
        Func<TState, Exception, string> formatter) => lines.Enqueue($"{logLevel}: {formatter(state, exception)}");

    public bool IsEnabled(LogLevel logLevel) => true;

    public IDisposable BeginScope<TState>(TState state) => null;

    public void AddProvider(ILoggerProvider provider) => throw new NotSupportedException();

    public void Dispose() => lines.Clear();
}
