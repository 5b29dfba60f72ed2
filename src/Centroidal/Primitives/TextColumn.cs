namespace Centroidal;

/// <summary>A column of a table as text, such as a category or a comment.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Values">One cell for each row. An empty or null cell is missing.</param>
public sealed record TextColumn(string Name, IReadOnlyList<string?> Values);
