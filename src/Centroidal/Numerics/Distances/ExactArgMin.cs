using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// The exact recheck: decides in double which of a few centres is nearest to one row. Ties go to the lowest index.
/// </summary>
/// <remarks>
/// Distances are summed in vectors. Two that are within <see cref="Exact.RelativeError"/> of each other are summed
/// again column by column, since <see cref="Exact.PlainSquaredDistance"/> is what defines a label.
/// </remarks>
internal struct ExactArgMin(MetricView view, int row, MetricView centres)
{
    public int Winner { get; private set; } = -1;

    /// <summary>The winner's squared distance.</summary>
    public double Least { get; private set; } = double.PositiveInfinity;

    /// <summary>Measures one more centre, and returns its squared distance.</summary>
    /// <exception cref="ClusteringException">The row holds a value that cannot be used.</exception>
    [MethodImpl(Compile.Inline)]
    public double Enter(int centre)
    {
        var squared = Exact.SquaredDistance(view[row], centres[centre]);
        if (!(squared < ColumnStatistics.Limit * ColumnStatistics.Limit))
            ColumnStatistics.RequireUsable(view.Points, row);
        var isClose = Winner >= 0 && Math.Abs(squared - Least) <= Least * Exact.RelativeError(view.Dimensions);
        if (isClose ? BeatsWinnerPlainly(centre) : squared < Least)
            (Winner, Least) = (centre, squared);
        return squared;
    }

    [MethodImpl(Compile.Hot | MethodImplOptions.NoInlining)]
    private readonly bool BeatsWinnerPlainly(int centre)
    {
        // A row without a direction is equally far from every centre.
        var x = view[row];
        var lead = x.Scale == 0
            ? 0
            : Exact.PlainSquaredDistance(x, centres[Winner]) - Exact.PlainSquaredDistance(x, centres[centre]);
        if (lead == 0)
            view.HasTies = true;
        return lead > 0 || (lead == 0 && centre < Winner);
    }
}
