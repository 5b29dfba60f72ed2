namespace Centroidal;

/// <summary>Makes errors about a row of one piece name its place among all rows.</summary>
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
            var index = firstRow + row;
            throw index <= int.MaxValue
                ? ClusteringException.AtRow((int)index, error.Complaint)
                : new ClusteringException($"Row {index + 1} {error.Complaint}");
        }
    }
}
