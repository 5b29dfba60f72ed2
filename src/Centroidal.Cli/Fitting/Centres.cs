namespace Centroidal.Cli;

/// <summary>Puts several sets of centres in one table.</summary>
internal static class Centres
{
    /// <summary>One set after another, in the first one's precision.</summary>
    public static Points Join(IReadOnlyList<Points> sets)
    {
        var rows = sets.SelectMany(set => Enumerable.Range(0, set.Count).Select(set.GetRow));
        return sets[0] is Points<float>
            ? Points.From(rows.Select(row => Array.ConvertAll(row, value => (float)value)))
            : Points.From(rows);
    }
}
