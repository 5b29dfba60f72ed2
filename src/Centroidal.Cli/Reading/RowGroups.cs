namespace Centroidal.Cli;

/// <summary>The rows divided by --group-by, in the order in which the groups first appear.</summary>
internal sealed class RowGroups
{
    public static readonly Flag By = new("--group-by", "COLUMN",
        "Treat the rows of each value of this column as a data set of their own. For a 3-D array of sets x rows x " +
        "features, give 'set'.")
    { Reads = Reads.Labels };

    private readonly Input input;

    public RowGroups(Input input)
    {
        this.input = input;
        var values = input.Labels(By)!;
        var numbers = new Dictionary<string, int>();
        var (names, members) = (new List<string>(), new List<List<int>>());
        (GroupOf, PlaceOf) = (new int[values.Length], new int[values.Length]);
        for (var row = 0; row < values.Length; row++)
        {
            if (!numbers.TryGetValue(values[row], out var group))
            {
                numbers[values[row]] = group = names.Count;
                names.Add(values[row]);
                members.Add([]);
            }
            (GroupOf[row], PlaceOf[row]) = (group, members[group].Count);
            members[group].Add(row);
        }
        (Names, Rows) = (names.ToArray(), members.ConvertAll(rows => rows.ToArray()).ToArray());
    }

    public string[] Names { get; }

    /// <summary>Each group's rows.</summary>
    public int[][] Rows { get; }

    /// <summary>Each row's group.</summary>
    public int[] GroupOf { get; }

    /// <summary>Each row's index within its group.</summary>
    public int[] PlaceOf { get; }

    public Points[] Split() => Array.ConvertAll(Rows, rows => input.Points.Take(rows));

    /// <summary>One group's part of the values that there are for all rows.</summary>
    public T[] Pick<T>(int group, IReadOnlyList<T> values) => Array.ConvertAll(Rows[group], row => values[row]);

    /// <summary>Does one group's work, and tells its errors in terms of the file.</summary>
    public T Within<T>(int group, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (ClusteringException error)
        {
            throw Fault(group, error);
        }
    }

    public FailureException Fault(int group, ClusteringException error) =>
        new($"In group '{Names[group]}': {Message(group, error.Diagnostic)}", error);

    /// <summary>Words an error or a note from one group's work, whose rows are numbered within that group.</summary>
    public string Message(int group, Diagnostic diagnostic) =>
        new CommandVocabulary(input, Rows[group]).Message(diagnostic);
}
