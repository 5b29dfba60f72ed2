namespace Centroidal.Cli;

/// <summary>One command: its help, its flags and its work.</summary>
internal abstract class Command
{
    public static Command[] All { get; } =
    [
        new FitCommand(), new PredictCommand(), new ScoreCommand(), new ChooseKCommand(), new SweepCommand(),
        new SplitCommand(), new NeighborsCommand(), new ExportCommand(), new GenerateCommand(), new WorkerCommand(),
        new CheckDeviceCommand(),
    ];

    public abstract string Name { get; }

    /// <summary>The words that follow the name without a flag, as the help shows them.</summary>
    public virtual string[] Operands => ["DATA"];

    /// <summary>One line for the list of commands.</summary>
    public abstract string Purpose { get; }

    /// <summary>A paragraph for the command's own help.</summary>
    public abstract string Details { get; }

    /// <summary>Whole command lines, the simplest first.</summary>
    public abstract string[] Examples { get; }

    public abstract FlagGroup[] Groups { get; }

    /// <summary>How long it may take to end after a signal, before the process is ended for it.</summary>
    public virtual TimeSpan TimeToStop => TimeSpan.FromSeconds(0.5);

    public Flag[] Flags
    {
        get
        {
            var flags = new List<Flag>();
            foreach (var group in Groups)
                flags.AddRange(group.Flags);
            return flags.ToArray();
        }
    }

    public static Command? Named(string name) => Array.Find(All, command => command.Name == name);

    /// <summary>Whether the help lists a method under --method.</summary>
    public virtual bool Offers(Method method) => true;

    /// <summary>Advice for a flag that this command lacks but that users are likely to try, or null.</summary>
    public virtual string? InsteadOf(string flag) => null;

    /// <summary>Checks the flags, does the work, and fills the session's summary and files.</summary>
    public abstract void Run(Session session);
}
