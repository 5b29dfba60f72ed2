namespace Centroidal.Data;

/// <summary>A column of the file that is not a feature.</summary>
/// <param name="Number">Its position in the file, from 1.</param>
/// <param name="Name">Its name, or one made up from its position.</param>
/// <param name="Reason">Why it is not a feature.</param>
public sealed record SetAsideColumn(int Number, string Name, SetAsideReason Reason);

/// <summary>Why a column is not a feature.</summary>
public enum SetAsideReason
{
    /// <summary>It holds text.</summary>
    Text,

    /// <summary>It holds dates or times.</summary>
    Date,

    /// <summary>It holds distinct integers, and is unnamed or named like an id; or it holds postal codes.</summary>
    Id,

    /// <summary>It holds nothing.</summary>
    Empty,

    /// <summary>It is in <see cref="ReadOptions.Ignore"/>.</summary>
    Ignored,

    /// <summary>It is in <see cref="ReadOptions.TextColumns"/> or <see cref="ReadOptions.NumberColumns"/>.</summary>
    Role,

    /// <summary>The features are other columns: those asked for, a model's, or a vector's.</summary>
    Unused,
}
