using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Keeps the nearest of the rows offered, by cost and then by index: as few as together have the needed weight. With
/// weights of 1 these are the k nearest neighbours.
/// </summary>
internal sealed class NeighborHeap(double needed)
{
    // A binary heap with the worst row on top.
    private Entry[] entries = new Entry[16];
    private double total;

    public int Count { get; private set; }

    /// <summary>The worst cost kept, or infinity while the weight falls short.</summary>
    public double Limit => total >= needed ? entries[0].Cost : double.PositiveInfinity;

    /// <summary>The row with the worst cost, or a number above every row while the weight falls short.</summary>
    public int WorstRow => total >= needed ? entries[0].Row : int.MaxValue;

    public void Clear() => (Count, total) = (0, 0);

    /// <summary>Empties the heap, and sets the weight that it needs from now on.</summary>
    public void Clear(double weight) => (Count, total, needed) = (0, 0, weight);

    [MethodImpl(Compile.Hot)]
    public void Offer(double cost, int row, double weight)
    {
        // Weight beyond what is needed makes no difference, and would only round the total.
        var entry = new Entry(cost, row, double.MinNative(weight, 2 * needed));
        if (total >= needed && entry.IsWorseThan(entries[0]))
            return;
        total += entry.Weight;
        if (Count > 0 && entries[0].IsWorseThan(entry) && total - entries[0].Weight >= needed)
        {
            total -= entries[0].Weight;
            Sink(entry);
        }
        else
        {
            Push(entry);
        }
        while (Count > 1 && total - entries[0].Weight >= needed)
            Pop();
    }

    /// <summary>Removes the worst row.</summary>
    [MethodImpl(Compile.Hot)]
    public (double Cost, int Row) Pop()
    {
        var worst = entries[0];
        total -= worst.Weight;
        Sink(entries[--Count]);
        return (worst.Cost, worst.Row);
    }

    [MethodImpl(Compile.Inline)]
    private void Push(Entry entry)
    {
        if (Count == entries.Length)
            Array.Resize(ref entries, (int)Math.Min(2L * Count, Array.MaxLength));
        var place = Count++;
        for (; place > 0 && entry.IsWorseThan(entries[(place - 1) / 2]); place = (place - 1) / 2)
            entries[place] = entries[(place - 1) / 2];
        entries[place] = entry;
    }

    /// <summary>Puts an entry in place of the top.</summary>
    [MethodImpl(Compile.Inline)]
    private void Sink(Entry entry)
    {
        var place = 0;
        for (int child; (child = (2 * place) + 1) < Count; place = child)
        {
            child += child + 1 < Count && entries[child + 1].IsWorseThan(entries[child]) ? 1 : 0;
            if (!entries[child].IsWorseThan(entry))
                break;
            entries[place] = entries[child];
        }
        entries[place] = entry;
    }

    private readonly record struct Entry(double Cost, int Row, double Weight)
    {
        [MethodImpl(Compile.Inline)]
        public bool IsWorseThan(in Entry other) => Cost == other.Cost ? Row > other.Row : Cost > other.Cost;
    }
}
