using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// The centres of least cost among those offered, with the lowest number first in a tie. They are kept in the caller's
/// spans, as a binary heap whose root is the worst.
/// </summary>
internal ref struct Ranking(Span<int> centres, Span<double> costs)
{
    private readonly Span<int> centres = centres;
    private readonly Span<double> costs = costs;
    private int count;

    /// <summary>A centre that costs more than this would not be kept.</summary>
    public readonly double Worst => count < centres.Length ? double.PositiveInfinity : costs[0];

    /// <summary>Offers centres 0, 1, ... at these costs.</summary>
    [MethodImpl(Compile.Hot)]
    public void OfferAll(scoped ReadOnlySpan<double> all)
    {
        for (var centre = 0; (centre = VectorMath.SkipAbove(all, centre, Worst)) < all.Length; centre++)
            Offer(centre, all[centre]);
    }

    [MethodImpl(Compile.Hot)]
    public void Offer(int centre, double cost)
    {
        if (count == centres.Length)
        {
            if (Precedes(centre, cost, 0))
                SiftDown(centre, cost);
            return;
        }
        var place = count++;
        for (; place > 0 && !Precedes(centre, cost, (place - 1) / 2); place = (place - 1) / 2)
            Move((place - 1) / 2, place);
        (centres[place], costs[place]) = (centre, cost);
    }

    /// <summary>Leaves the spans in order, from the least cost on.</summary>
    public void Sort()
    {
        while (--count > 0)
        {
            var (centre, cost) = (centres[count], costs[count]);
            Move(0, count);
            SiftDown(centre, cost);
        }
    }

    /// <summary>Replaces the root.</summary>
    private readonly void SiftDown(int centre, double cost)
    {
        var place = 0;
        for (var child = 1; child < count; (place, child) = (child, (2 * child) + 1))
        {
            if (child + 1 < count && Precedes(centres[child], costs[child], child + 1))
                child++;
            if (!Precedes(centre, cost, child))
                break;
            Move(child, place);
        }
        (centres[place], costs[place]) = (centre, cost);
    }

    private readonly bool Precedes(int centre, double cost, int place) =>
        cost < costs[place] || (cost == costs[place] && centre < centres[place]);

    private readonly void Move(int from, int to) => (centres[to], costs[to]) = (centres[from], costs[from]);
}
