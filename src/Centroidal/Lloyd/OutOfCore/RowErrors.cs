namespace Centroidal;

/// <summary>Gives an error about a row of one batch or shard that row's index among all rows.</summary>
internal static class RowErrors
{
    public static T From<T>(long firstRow, Func<T> action)
    {
        try
        {
            return action();
        }
        catch (ClusteringException error) when (firstRow > 0 && error.Row is { } row)
        {
            throw new ClusteringException(error.Diagnostic.WithRow(firstRow + row));
        }
    }
}
