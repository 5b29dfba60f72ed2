using System.Numerics;
using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// The minimum spanning tree of the rows under the mutual reachability
///     reach(p, q) = max(core(p), core(q), d(p, q)),
/// by Borůvka's algorithm (1926): in each round every component takes its cheapest edge to another, which about halves
/// their number. The edges come from a <see cref="NeighborSearch"/>, so the k-d tree skips most pairs in few
/// dimensions, and the float matrix product rules them out in many.
/// </summary>
/// <remarks>
/// Each row has a floor, below which it has no edge out of its component, and each component a bound, which is the
/// cheapest such edge so far. Components only grow, so floors stay valid, and only a row whose floor is below its bound
/// is searched. Threads share the bounds, so which of several equal edges is taken may vary. The components at any
/// height are the same for every minimum spanning tree, and nothing else is read from it.
/// </remarks>
internal sealed class BoruvkaForest
{
    private const int None = -1;

    /// <summary>Each row remembers at most this many of the rows within its core distance.</summary>
    private const int MostListed = 8;

    private readonly KdTree tree;
    private readonly int listed;

    // By place: the core cost, the floor, the place that an edge at the floor is known to reach, the component (named
    // by its lowest place), and the listed neighbours' places.
    private readonly double[] cores, floors;
    private readonly int[] targets, components;
    private readonly int[][] neighbours;

    // By component: the bound, and the cheapest edge, between places.
    private readonly double[] bounds;
    private readonly Link[] cheapest;

    // By node: the least core cost, and the component if all its rows are in one.
    private readonly double[] nodeCores;
    private readonly int[] nodeComponents;

    /// <param name="search">The rows, which all have weight.</param>
    /// <param name="samples">The weight that a core distance takes in.</param>
    /// <param name="context">The threads.</param>
    public BoruvkaForest(NeighborSearch search, int samples, FitContext context)
    {
        (tree, listed) = (search.Tree, Math.Min(samples, MostListed));
        var count = tree.Rows.Length;
        (CoreCosts, cores, bounds) = (new double[count], new double[count], new double[count]);
        (targets, components, cheapest, Edges) = (new int[count], new int[count], new Link[count], new Link[count - 1]);
        (nodeCores, nodeComponents) = (new double[tree.Nodes.Length], new int[tree.Nodes.Length]);
        neighbours = Array.ConvertAll(Numbering.Identity(listed), _ => new int[count]);
        FindCores(search, samples, context.Part(0, 0.4));
        floors = [.. cores];
        Array.Fill(targets, None);

        var (sets, linking) = (new DisjointSets(count), context.Part(0.4, 1));
        for (var made = 0; made < Edges.Length; made = Join(sets, made))
        {
            linking.Report("linking", (int)Math.Log2((double)count / (count - made)), (int)Math.Log2(count));
            var places = OpenPlaces(Summarise(sets));
            search.Run(tree.View, Array.ConvertAll(places, place => tree.Rows[place]),
                () => new EdgeCollector(this, places), "linking", context.Quiet());
            foreach (var place in places)
                OfferTarget(place);
            Searches += places.Length;
        }
    }

    /// <summary>By row, the core distance as a <see cref="MetricView.Cost"/>.</summary>
    public double[] CoreCosts { get; }

    /// <summary>The tree's edges between rows, in no order. Their heights are costs.</summary>
    public Link[] Edges { get; }

    /// <summary>How many times a row was searched from, over all rounds.</summary>
    public long Searches { get; }

    private void FindCores(NeighborSearch search, int samples, FitContext context)
    {
        var places = new int[cores.Length];
        for (var place = 0; place < places.Length; place++)
            places[tree.Rows[place]] = place;
        search.Run(
            tree.View, tree.Rows,
            () => new NearestCollector(tree, tree.Rows, Density.Needed(samples), skipSelf: false, Keep),
            "core distances", context);
        for (var index = tree.Nodes.Length - 1; index >= 0; index--)
        {
            var node = tree.Nodes[index];
            nodeCores[index] = node.IsLeaf ? cores[node.First] : Math.Min(nodeCores[index + 1], nodeCores[node.Right]);
            for (var place = node.First; node.IsLeaf && place < node.End; place++)
                nodeCores[index] = Math.Min(nodeCores[index], cores[place]);
        }

        [MethodImpl(Compile.Hot)]
        void Keep(int row, NeighborHeap heap)
        {
            var place = places[row];
            CoreCosts[row] = cores[place] = heap.Limit;
            foreach (var list in neighbours)
                list[place] = heap.Count > 0 ? places[heap.Pop().Row] : place;
        }
    }

    /// <summary>Names the components of the rows and the nodes, and returns the one with the most rows.</summary>
    [MethodImpl(Compile.Hot)]
    private int Summarise(DisjointSets sets)
    {
        var (sizes, largest) = (new int[components.Length], 0);
        for (var place = 0; place < components.Length; place++)
        {
            var component = components[place] = sets.Find(place);
            largest = ++sizes[component] > sizes[largest] ? component : largest;
            cheapest[place] = new Link(None, None, bounds[place] = double.PositiveInfinity);
        }
        for (var index = tree.Nodes.Length - 1; index >= 0; index--)
        {
            var (node, first) = (tree.Nodes[index], components[tree.Nodes[index].First]);
            var isMixed = node.IsLeaf
                ? components.AsSpan(node.First, node.Count).ContainsAnyExcept(first)
                : nodeComponents[index + 1] != first || nodeComponents[node.Right] != first;
            nodeComponents[index] = isMixed ? None : first;
        }
        return largest;
    }

    /// <summary>
    /// Offers the edges that are known already, and lists the places that may have a cheaper one. The largest
    /// component would cost most to search from, so it waits for the others to reach it.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private int[] OpenPlaces(int largest)
    {
        for (var place = 0; place < components.Length; place++)
        {
            if (components[place] == largest)
                continue;
            OfferTarget(place);
            // A listed row lies within the core distance, so the distance itself is not needed.
            foreach (var list in neighbours)
                Offer(place, list[place], double.MaxNative(cores[place], cores[list[place]]));
        }
        var open = new List<int>();
        for (var place = 0; place < components.Length; place++)
        {
            if (components[place] != largest && floors[place] < bounds[components[place]])
                open.Add(place);
        }
        return [.. open];
    }

    [MethodImpl(Compile.Inline)]
    private void OfferTarget(int place)
    {
        if (targets[place] != None)
            Offer(place, targets[place], floors[place]);
    }

    [MethodImpl(Compile.Inline)]
    private void Offer(int place, int target, double cost)
    {
        var component = components[place];
        if (cost < cheapest[component].Height && components[target] != component)
            cheapest[component] = new Link(place, target, bounds[component] = cost);
    }

    /// <summary>
    /// Adds the components' edges. Only equal ones can close a cycle, so any one of those is left out.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private int Join(DisjointSets sets, int made)
    {
        foreach (var (first, second, cost) in cheapest)
        {
            if (first == None || sets.Find(first) == sets.Find(second))
                continue;
            sets.Join(first, second);
            Edges[made++] = new Link(tree.Rows[first], tree.Rows[second], cost);
        }
        return made;
    }

    /// <summary>Finds each listed place's cheapest edge out of its component, if that is below the bound.</summary>
    private sealed class EdgeCollector(BoruvkaForest forest, int[] places) : NeighborCollector
    {
        private readonly int[] own = new int[RowBlocks.Width], found = new int[RowBlocks.Width];
        private readonly double[] least = new double[RowBlocks.Width];
        private int start;

        [MethodImpl(Compile.Hot)]
        public override void Begin(int first, int count)
        {
            start = first;
            for (var lane = 0; lane < count; lane++)
            {
                own[lane] = forest.components[places[first + lane]];
                Lower(lane, None, Volatile.Read(ref forest.bounds[own[lane]]));
            }
        }

        [MethodImpl(Compile.Hot)]
        public override ulong Wanting(int node, ulong lanes)
        {
            var (component, core) = (forest.nodeComponents[node], forest.nodeCores[node]);
            for (var rest = lanes; rest != 0; rest &= rest - 1)
            {
                var lane = BitOperations.TrailingZeroCount(rest);
                lanes &= ~((component == own[lane] | core > Limits[lane] ? 1UL : 0) << lane);
            }
            return lanes;
        }

        [MethodImpl(Compile.Inline)]
        public override bool Wants(int lane, int place) =>
            forest.components[place] != own[lane] && forest.cores[place] <= Limits[lane];

        [MethodImpl(Compile.Hot)]
        public override void Meet(int lane, int place, double cost)
        {
            if (!Wants(lane, place))
                return;
            var cores = double.MaxNative(forest.cores[place], forest.cores[places[start + lane]]);
            Lower(lane, place, double.MaxNative(cost, cores));
        }

        // A thread may overwrite a lower bound with its own, which costs time but is the cost of a real edge too.
        [MethodImpl(Compile.Hot)]
        public override void End(int first, int count)
        {
            for (var lane = 0; lane < count; lane++)
            {
                var place = places[first + lane];
                (forest.floors[place], forest.targets[place]) =
                    (double.MaxNative(forest.floors[place], least[lane]), found[lane]);
                if (least[lane] < Volatile.Read(ref forest.bounds[own[lane]]))
                    Volatile.Write(ref forest.bounds[own[lane]], least[lane]);
            }
        }

        [MethodImpl(Compile.Inline)]
        private void Lower(int lane, int target, double cost)
        {
            (found[lane], least[lane]) = (target, cost);
            Limits[lane] = cost > forest.floors[places[start + lane]] ? Math.BitDecrement(cost) : Finished;
        }
    }
}
