using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>Decides exactly which of a few centres is nearest to one row. Ties go to the lowest index.</summary>
[method: MethodImpl(Compile.Inline)]
internal ref struct Contest(Space space, int row, Space centres)
{
    private readonly Row values = space[row];
    private readonly RowReader rivals = centres.Reader;

    public int Winner { get; private set; } = -1;

    /// <summary>The winner's squared distance.</summary>
    public double Least { get; private set; } = double.PositiveInfinity;

    /// <summary>Returns the centre's squared distance.</summary>
    /// <exception cref="ClusteringException">The row holds a value that cannot be used.</exception>
    [MethodImpl(Compile.Inline)]
    public double Enter(int centre)
    {
        var squared = Exact.SquaredDistance(values, rivals[centre]);
        if (!(squared < ColumnStatistics.Limit * ColumnStatistics.Limit))
            ColumnStatistics.RequireUsable(space.Points, row);
        var isClose = Winner >= 0 && Math.Abs(squared - Least) <= Least * Exact.RelativeError(values.Length);
        if (isClose ? BeatsPlainly(space, row, centres, centre, Winner) : squared < Least)
            (Winner, Least) = (centre, squared);
        return squared;
    }

    [MethodImpl(Compile.Hot | MethodImplOptions.NoInlining)]
    private static bool BeatsPlainly(Space space, int row, Space centres, int centre, int winner)
    {
        // A row without a direction is equally far from every centre.
        var x = space[row];
        var lead = x.Scale == 0 ? 0 : Exact.PlainSquaredDistance(x, centres[winner]) - Exact.PlainSquaredDistance(x, centres[centre]);
        return lead > 0 || (lead == 0 && centre < winner);
    }
}
