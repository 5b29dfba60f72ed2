namespace Centroidal;

/// <summary>The kinds of error and note. Later releases may add more.</summary>
public enum DiagnosticCode
{
    /// <summary>No other code applies.</summary>
    Other,

    /// <summary>An option has a value that is not allowed.</summary>
    InvalidOption,

    /// <summary>An option was changed from its default, but the other options leave it without effect.</summary>
    OptionWithoutEffect,

    /// <summary>The method does not work with this metric, this kind of data or this other option.</summary>
    Unsupported,

    /// <summary>There are no rows to work on.</summary>
    NoRows,

    /// <summary>Two things that must agree in their number of rows, columns or entries do not.</summary>
    ShapeMismatch,

    /// <summary>A value is not a finite number, or is beyond the limits.</summary>
    InvalidValue,

    /// <summary>A row is all zeros, so it has no direction under the cosine metric.</summary>
    ZeroRow,

    /// <summary>A weight or a demand is negative or not finite, or all weights are zero.</summary>
    InvalidWeight,

    /// <summary>A label is out of range, or the labels cannot be scored.</summary>
    InvalidLabel,

    /// <summary>Supplied centres or their names cannot be used.</summary>
    InvalidCentroids,

    /// <summary>There are too few rows, or too few distinct ones, for what was asked.</summary>
    TooFewRows,

    /// <summary>The values or weights are so large or small that their sums do not fit in a double.</summary>
    Overflow,

    /// <summary>The data or the result exceeds a limit on size or memory.</summary>
    TooLarge,

    /// <summary>No clustering can keep the limits on size or capacity.</summary>
    Infeasible,

    /// <summary>A file is missing, damaged, or not in a format that can be read.</summary>
    UnreadableFile,

    /// <summary>Rows that must be read again have changed, or a checkpoint belongs to another fit.</summary>
    ChangedData,

    /// <summary>A column that was named is not there, or its name is ambiguous.</summary>
    UnknownColumn,

    /// <summary>A cell is missing, or missing cells were dropped or filled.</summary>
    MissingCell,

    /// <summary>A cell holds something other than a number.</summary>
    NotANumber,

    /// <summary>A device or a cluster cannot be reached or used.</summary>
    Unavailable,

    /// <summary>The fit reached its limit on passes.</summary>
    NotConverged,

    /// <summary>A cluster has no rows, or was dropped for having none.</summary>
    EmptyCluster,

    /// <summary>Some rows, or all, belong to no cluster.</summary>
    Unassigned,

    /// <summary>A start, a search or a score used a sample of the rows.</summary>
    Sampled,

    /// <summary>A setting or a file's layout was chosen from the data.</summary>
    Guessed,

    /// <summary>Some rows, columns or trials were left out.</summary>
    Skipped,

    /// <summary>The result is valid but may mislead, as when one column outweighs the others.</summary>
    Doubtful,

    /// <summary>The fit carried on from a checkpoint, or after a worker was lost.</summary>
    Resumed,

    /// <summary>A file cannot be written at that path or in that format.</summary>
    UnwritableFile,
}
