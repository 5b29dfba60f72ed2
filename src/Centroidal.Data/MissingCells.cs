namespace Centroidal.Data;

/// <summary>What to do about a feature that has no value in some row.</summary>
public enum MissingCells
{
    /// <summary>Stop, naming the line and the column.</summary>
    Error,

    /// <summary>Leave the row out. It gets the label -1 in written files.</summary>
    Drop,

    /// <summary>Use the mean of the column.</summary>
    Mean,
}
