using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>Rows by what it costs to move them, cheapest first: a binary heap.</summary>
/// <remarks>
/// PriorityQueue is compiled in tiers for these types, and a whole fit can end before it is optimised.
/// </remarks>
internal sealed class MinHeap
{
    private (double Cost, int Row)[] heap = new (double, int)[4];

    public int Count { get; private set; }

    public double LeastCost => Count == 0 ? double.PositiveInfinity : heap[0].Cost;

    public int CheapestRow => heap[0].Row;

    public void Clear() => Count = 0;

    [MethodImpl(Compile.Hot)]
    public void Add(double cost, int row)
    {
        if (Count == heap.Length)
            Array.Resize(ref heap, 2 * Count);
        var place = Count++;
        for (; place > 0 && cost < heap[(place - 1) / 2].Cost; place = (place - 1) / 2)
            heap[place] = heap[(place - 1) / 2];
        heap[place] = (cost, row);
    }

    [MethodImpl(Compile.Hot)]
    public void RemoveCheapest()
    {
        var (last, place) = (heap[--Count], 0);
        for (var child = 1; child < Count; place = child, child = (2 * child) + 1)
        {
            if (child + 1 < Count && heap[child + 1].Cost < heap[child].Cost)
                child++;
            if (last.Cost <= heap[child].Cost)
                break;
            heap[place] = heap[child];
        }
        heap[place] = last;
    }
}
