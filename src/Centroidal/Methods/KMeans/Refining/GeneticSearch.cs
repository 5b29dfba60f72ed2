using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// A genetic search after Gribel and Vidal (2019), over a population of local minima. Two parents' centres are paired
/// by distance, and the child takes one centre from each pair. One of its centres is then moved to a random row, and
/// Lloyd's iteration and Hartigan's moves take it to a local minimum.
/// </summary>
internal sealed class GeneticSearch(LloydDescent descent, HartiganMoves moves, SeededRandom random)
{
    private readonly List<Solution> members = [];

    /// <summary>How many children a level of refinement can afford, from the size of one pass.</summary>
    public static int Children(Refinement level, int distinctRows, int dimensions, int k)
    {
        var size = (double)distinctRows * k * (dimensions + 8);
        if (level == Refinement.Thorough)
            return (int)Math.Clamp(4e9 / size, 40, 6000);
        // The default gets only milliseconds of work, and none on so few values that breathing has tried every minimum.
        var children = (int)Math.Min(Math.Min(6e6 / size, distinctRows * (dimensions / 128.0)), 32);
        return children < 8 ? 0 : children;
    }

    public Solution Evolve(Solution start, int children)
    {
        var (k, rows) = (start.Centres.Count, descent.Rows);
        var size = Math.Clamp(children / 200, 12, 20);
        var best = start;
        members.Add(start);
        // The search ends early after a long run of children without progress; longer where k leaves more to try.
        var patience = Math.Max(300, 60 * k);
        for (int child = 0, last = 0; child < children && child - last < patience; child++)
        {
            descent.Context.Report(new FitProgress("searching", child, children) { Inertia = best.Cost });
            var centres = child < size
                ? rows.TakeCentres(KMeansPlusPlus.Choose(rows, k, random, descent.Context.Quiet()))
                : Mutate(Cross(Parent(), Parent()));
            if (centres.Count < k)
                break;
            var solution = moves.Improve(descent.From(centres));
            if (LloydDescent.Improves(solution, best))
                (best, last) = (solution, child);
            Admit(solution, size);
        }
        return best;
    }

    /// <summary>
    /// Keeps the members in order of cost, without clones, and culls the worse half when they have doubled.
    /// </summary>
    private void Admit(Solution solution, int size)
    {
        var place = members.FindIndex(member => !LloydDescent.Improves(member, solution));
        if (place < 0)
            members.Add(solution);
        else if (LloydDescent.Improves(solution, members[place]))
            members.Insert(place, solution);
        if (members.Count >= 2 * size)
            members.RemoveRange(size, members.Count - size);
    }

    private Points Parent() => members[Math.Min(random.Next(members.Count), random.Next(members.Count))].Centres;

    /// <summary>
    /// In random order, each of the first parent's centres pairs with the nearest free one of the second's.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private Points Cross(Points first, Points second)
    {
        var child = first.Copy(first.IsSingle);
        int[] order = Numbering.Identity(first.Count), free = Numbering.Identity(first.Count);
        random.Shuffle(order);
        for (var taken = 0; taken < order.Length; taken++)
        {
            var (partner, least) = (taken, double.PositiveInfinity);
            for (var i = taken; i < free.Length; i++)
            {
                var cost = Exact.SquaredDistance(new Row(first, order[taken]), new Row(second, free[i]));
                (partner, least) = cost < least ? (i, cost) : (partner, least);
            }
            (free[taken], free[partner]) = (free[partner], free[taken]);
            if (random.Next(2) == 0)
                second.CopyRow(free[taken], child, order[taken]);
        }
        return child;
    }

    private Points Mutate(Points centres)
    {
        var rows = descent.Rows;
        descent.Pass.Assign(centres);
        var costs = NearestCentroids.Costs(rows, rows.Beside(centres), descent.Pass.LabelArray, descent.Context);
        var draw = new WeightedDraw(rows.Points, random.Next(2) == 0 ? costs : null, descent.Context);
        if (draw.Total > 0)
            rows.TakeCentres([draw.Next(random)]).CopyRow(0, centres, random.Next(centres.Count));
        return centres;
    }
}
