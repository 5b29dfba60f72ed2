using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Sets <see cref="CandidateMarks"/> from one-byte copies of long rows, at about twice the speed of floats. A row is
/// marked unless the <see cref="Quantizer"/>'s lower bound proves the candidate no nearer than the row's centre.
/// </summary>
internal sealed unsafe class QuantizedMarks(MetricView rows, int capacity, FitContext context)
{
    private const int Group = QuantizedCentroids.RowGroup;

    /// <summary>
    /// With distances under this many times the rounding, so many rows are marked that floats are quicker.
    /// </summary>
    private const int MinResolution = 30;

    private readonly Quantizer quantizer = new(rows);
    private readonly AlignedBuffer<int>?[] scratch = new AlignedBuffer<int>?[context.Threads];
    private readonly int pitch = (capacity + 31) & -32;
    private QuantizedCentroids? quantized;

    /// <summary>
    /// Quantizes the candidates, and returns whether the grid is fine enough for the costs that are left.
    /// </summary>
    public bool TrySet(int[] candidates, double[] costs)
    {
        quantized ??= new QuantizedCentroids(quantizer, pitch);
        for (var i = 0; i < candidates.Length; i++)
            quantized.Set(i, rows[candidates[i]], (float*)Scratch(0));
        quantized.Complete(candidates.Length);
        var least = MinResolution * quantized.Rounding / quantizer.Scale;
        return 4 * Array.FindAll(candidates, row => costs[row] < least * least).Length < candidates.Length;
    }

    /// <summary>Overwrites some words of each candidate's marks.</summary>
    [MethodImpl(Compile.Hot)]
    public void Mark(ulong[][] marks, double[] costs, int firstWord, int endWord, int worker)
    {
        var placed = (float*)Scratch(worker);
        int* squares = (int*)placed + quantizer.Stride, near = squares + (Group * pitch);
        var bytes = stackalloc byte*[Group];
        var limits = stackalloc int[Group];
        for (var i = 0; i < Group; i++)
            bytes[i] = (byte*)(near + pitch + 8) + (i * quantizer.Stride);
        for (var candidate = 0; candidate < quantized!.Count; candidate++)
            Array.Clear(marks[candidate], firstWord, endWord - firstWord);
        var reader = rows.Reader;
        for (int first = firstWord * 64, end = (int)Math.Min(rows.Count, endWord * 64L); first < end; first += Group)
        {
            var count = Math.Min(Group, end - first);
            for (var i = 0; i < count; i++)
            {
                var row = quantizer.Round(reader[first + i], bytes[i], placed);
                var reach = (Math.Sqrt(costs[first + i]) * quantizer.Scale) + row.Rounding + quantized.Rounding;
                limits[i] = Branchless.Truncate(Branchless.Min(reach * reach * 1.000001, 1.5e9))
                    - QuantizedCentroids.RowTerm(row);
            }
            quantized.MeasureAll(bytes, rows.Dimensions, squares, pitch);
            for (var i = 0; i < count; i++)
            {
                var found = IndexList.AtMost(squares + (i * pitch), quantized.Count, limits[i], near);
                for (var j = 0; j < found; j++)
                    marks[near[j]][(first + i) / 64] |= 1UL << (first + i);
            }
        }
    }

    private int* Scratch(int worker) =>
        (scratch[worker] ??= new((3L * quantizer.Stride) + ((Group + 1L) * pitch) + 8, isApart: true)).First;
}
