using Centroidal.Data;

namespace Centroidal.Cli;

/// <summary>The files that have a line for every input row, whether it was kept or dropped.</summary>
internal static class LabelFiles
{
    public static readonly Flag Labels = new("--labels", "FILE",
        "Write each row's cluster, as .csv or .npy. Noise and dropped rows get -1.")
    { Writes = FileKind.Numbers };

    public static readonly Flag Output = new("--output", "FILE",
        "Write the input table plus a cluster column, as .csv, .xlsx, .parquet or .jsonl.")
    { Writes = FileKind.Table, Alias = "-o" };

    public static readonly Flag WithDistance = new("--with-distance", null,
        "Add to --output each row's distance to its centre, after any scaling or PCA.");

    public static readonly Flag LevelLabels = new("--level-labels", "FILE",
        "Write each row's cluster at every level of a hierarchical fit, as .csv or .npy.")
    { Writes = FileKind.Numbers };

    public static readonly Flag Memberships = new("--memberships", "FILE",
        "Write each row's share in each cluster of a soft or gmm fit, or its strength under hdbscan, as .csv or .npy.")
    { Writes = FileKind.Numbers };

    public static void RefuseUnusedFlags(Arguments arguments)
    {
        if (!arguments.Has(Output))
            arguments.Refuse("applies only with --output.", WithDistance);
    }

    /// <summary>Writes the labels at one level or several; the first is the clustering proper.</summary>
    /// <param name="session">The run.</param>
    /// <param name="input">The data.</param>
    /// <param name="levels">For each level, a label for each kept row.</param>
    /// <param name="measure">Gives each kept row's distance, in a command that has <see cref="WithDistance"/>.</param>
    public static void Write(Session session, Input input, ReadOnlyMemory<int>[] levels, Func<double[]>? measure = null)
    {
        var data = input.Data;
        var names = new string[levels.Length];
        for (var level = 0; level < names.Length; level++)
            names[level] = level == 0 ? "cluster" : "level" + Wording.Whole(level + 1);
        session.Files.Write(Labels, path => DataWriter.WriteLabels(path, data.AlignLabels(levels[0].Span)));
        session.Files.Write(Output, path => DataWriter.WriteTableWithDistances(
            path, data, names, levels, session.Arguments.Has(WithDistance) ? measure!() : [], session.Cancellation));
        session.Files.Write(LevelLabels, path =>
            WriteIntegers(path, input, names, (row, level) => levels[level].Span[row]));
    }

    /// <summary>Writes some integers for each kept row, and -1 for the others.</summary>
    public static void WriteIntegers(string path, Input input, IReadOnlyList<string> names, Func<int, int, int> cell) =>
        DataWriter.WriteMatrix(path, Align(input.Data, names.Count, -1, cell), names);

    /// <summary>Writes some numbers for each kept row, and NaN for the others.</summary>
    public static void WriteNumbers(
        string path, Input input, IReadOnlyList<string> names, Func<int, int, double> cell) =>
        DataWriter.WriteMatrix(path, Points.Wrap(Align(input.Data, names.Count, double.NaN, cell), names.Count), names);

    /// <inheritdoc cref="WriteNumbers(string, Input, IReadOnlyList{string}, Func{int, int, double})"/>
    public static void WriteNumbers(string path, Input input, IReadOnlyList<string> names, Points values)
    {
        if (input.Data.DroppedRows.Count == 0)
            DataWriter.WriteMatrix(path, values, names);
        else
            WriteNumbers(path, input, names, (row, column) => values[row, column]);
    }

    /// <summary>Input rows x <paramref name="width"/>, row after row.</summary>
    public static T[] Align<T>(Dataset data, int width, T dropped, Func<int, int, T> cell)
    {
        if ((long)data.InputRowCount * width > Array.MaxLength)
        {
            throw new FailureException(
                $"{data.InputRowCount} rows of {width} values are too many for one table. Use fewer rows.");
        }
        var values = new T[data.InputRowCount * width];
        Array.Fill(values, dropped);
        for (var row = 0; row < data.Points.Count; row++)
        {
            for (int column = 0, start = data.InputRow(row) * width; column < width; column++)
                values[start + column] = cell(row, column);
        }
        return values;
    }
}
