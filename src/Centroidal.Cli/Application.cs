namespace Centroidal.Cli;

/// <summary>One run of the program: from arguments to an exit code, with every failure told in a sentence.</summary>
internal sealed class Application(Terminal terminal, CancellationToken cancellation)
{
    public const int Done = 0, Failed = 1, BadUsage = 2, Cancelled = 130;

    private volatile Session? session;

    /// <inheritdoc cref="Command.TimeToStop"/>
    public TimeSpan TimeToStop => session?.Arguments.Command.TimeToStop ?? TimeSpan.Zero;

    private CommandVocabulary Vocabulary => session?.Summary.Vocabulary ?? new();

    public int Run(string[] args)
    {
        try
        {
            if (Parser.Parse(args, terminal.Output) is { } arguments)
                Execute(session = new Session(arguments, terminal, cancellation));
            terminal.Output.Flush();
            return Done;
        }
        catch (Exception) when (cancellation.IsCancellationRequested)
        {
            return Abandon();
        }
        catch (UsageException error)
        {
            var command = args.Length > 0 && Command.Named(args[0]) is { } known ? known.Name + " " : "";
            return Fail(BadUsage, error.Message, $"See 'centroidal {command}--help'.");
        }
        catch (Exception error)
        {
            return Fail(Failed, Explain(error));
        }
    }

    /// <summary>Reports that the run was cancelled and deletes its unfinished files. Any thread may call it.</summary>
    public int Abandon() => Fail(Cancelled, "Cancelled.");

    private static void Execute(Session session)
    {
        session.Files.Check();
        session.Arguments.Command.Run(session);
        session.Files.Publish();
        session.Progress?.Close();
        session.Print();
    }

    private int Fail(int code, string message, string? pointer = null)
    {
        session?.Files.Discard();
        session?.Progress?.Close();
        terminal.Error.WriteLine("centroidal: " + Wording.Visible(message));
        if (pointer is not null)
            terminal.Error.WriteLine(pointer);
        return code;
    }

    private string Explain(Exception error) => error switch
    {
        AggregateException { InnerException: { } inner } => Explain(inner),
        ClusteringException { Diagnostic: var diagnostic } => Vocabulary.Message(diagnostic),
        IOException when ClusterArguments.DiagnosticOf(error) is { } diagnostic => Vocabulary.Message(diagnostic),
        FailureException or InvalidDataException or IOException or UnauthorizedAccessException => error.Message,
        OutOfMemoryException => "There is not enough memory. Use fewer rows, columns or clusters.",
        _ => $"Centroidal itself failed; please report this. {error.GetType().Name}: {error.Message}",
    };
}
