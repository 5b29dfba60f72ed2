using static System.FormattableString;

namespace Centroidal;

/// <summary>Warns when a few columns of unscaled data hold 90% of the variance, and so decide the clusters.</summary>
internal static class DominantColumns
{
    private const double DominantShare = 0.9;

    // Several columns dominate only if each has this many times the variance of the median of the others, which is ten
    // times the spread. Columns in one unit often differ by less, and should not be scaled.
    private const double LeastRatio = 100;

    private const int MostDominant = 10;

    /// <summary>A note, or null if there is nothing to say.</summary>
    /// <param name="variances">The variance of each numeric column, before the steps.</param>
    /// <param name="preparation">The steps.</param>
    /// <param name="metric">The method's metric.</param>
    public static Diagnostic? Note(ReadOnlySpan<double> variances, Preparation preparation, Metric metric)
    {
        if (metric.Kind is MetricKind.Cosine or MetricKind.Dot || !metric.IsOnColumns)
            return null;
        foreach (var step in preparation.Steps)
        {
            if (step is Scaler { Scaling: not Scaling.Center })
                return null;
        }
        if (Find(variances, out var share) is not { } columns)
            return null;
        var names = new string[columns.Length];
        for (var i = 0; i < names.Length; i++)
            names[i] = preparation.ColumnNames is { } all ? $"'{all[columns[i]]}'" : Wording.Whole(columns[i] + 1);
        var amount = share > 0.99 ? "over 99" : Invariant($"about {100 * share:F0}");
        var finding = names.Length == 1
            ? $"Column {names[0]} holds {amount}% of the variance, so it all but decides"
            : $"Columns {Wording.List(names)} hold {amount}% of the variance, so they all but decide";
        var scaling = new Setting("ScalerOptions.Scaling", nameof(Scaling.Standard));
        return new Diagnostic(DiagnosticCode.Doubtful,
            $"{finding} the clusters. If the columns are in different units, use standard scaling ({scaling}).");
    }

    /// <summary>The fewest columns that dominate, largest first, or null.</summary>
    private static int[]? Find(ReadOnlySpan<double> variances, out double share)
    {
        var (total, varying) = (0.0, 0);
        foreach (var variance in variances)
            (total, varying) = (total + variance, varying + (variance > 0 ? 1 : 0));
        var (rest, columns) = (variances.ToArray(), new int[MostDominant]);
        share = 0;
        for (var count = 1; count <= MostDominant && count < varying; count++)
        {
            var largest = 0;
            for (var column = 1; column < rest.Length; column++)
                largest = rest[column] > rest[largest] ? column : largest;
            (columns[count - 1], share, rest[largest]) = (largest, share + (rest[largest] / total), 0);
            if (!(share >= DominantShare))
                continue;
            var small = 0;
            foreach (var variance in rest)
                small += variance > 0 && LeastRatio * variance <= variances[largest] ? 1 : 0;
            return count == 1 || 2 * small >= varying - count ? columns[..count] : null;
        }
        return null;
    }
}
