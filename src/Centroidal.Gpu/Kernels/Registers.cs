using ILGPU;
using ILGPU.Runtime;

namespace Centroidal.Gpu;

// ILGPU keeps a struct's fields in registers, but an array in memory, and it unrolls no loop. So these are spelt out.

/// <summary>Eight floats, which a card loads as two vectors.</summary>
internal readonly struct Eight(float a, float b, float c, float d, float e, float f, float g, float h)
{
    public const int Count = 8;

    public readonly float A = a, B = b, C = c, D = d, E = e, F = f, G = g, H = h;

    /// <summary>Views values that begin a buffer, and so are aligned.</summary>
    public static ArrayView<Eight> Of(ArrayView<float> values) => values.AsAligned16().Cast<Eight>();

    public Eight Plus(float x, in Eight y) => new(
        A + (x * y.A), B + (x * y.B), C + (x * y.C), D + (x * y.D),
        E + (x * y.E), F + (x * y.F), G + (x * y.G), H + (x * y.H));
}

/// <summary>One thread's register tile: the sums of products of eight rows with eight centres.</summary>
internal struct RegisterTile
{
    public Eight A, B, C, D, E, F, G, H;

    /// <summary>Adds one column's 64 products, for the loading of 16 values.</summary>
    public void Add(Eight x, Eight y)
    {
        A = A.Plus(x.A, y);
        B = B.Plus(x.B, y);
        C = C.Plus(x.C, y);
        D = D.Plus(x.D, y);
        E = E.Plus(x.E, y);
        F = F.Plus(x.F, y);
        G = G.Plus(x.G, y);
        H = H.Plus(x.H, y);
    }

    /// <summary>Adds four columns of two panels, from these places on.</summary>
    public void AddFour(ArrayView<Eight> rows, long x, ArrayView<Eight> centres, long y)
    {
        Add(rows[x], centres[y]);
        Add(rows[x + Panel.Strips], centres[y + Panel.Strips]);
        Add(rows[x + (2 * Panel.Strips)], centres[y + (2 * Panel.Strips)]);
        Add(rows[x + (3 * Panel.Strips)], centres[y + (3 * Panel.Strips)]);
    }
}

/// <summary>The two least scores so far, and the centre with the least.</summary>
internal readonly struct Top2(float best, float second, int winner)
{
    public readonly float Best = best, Second = second;
    public readonly int Winner = winner;

    public static Top2 Empty() => new(float.MaxValue, float.MaxValue, 0);

    public Top2 With(Top2 other) => With(other.Best, other.Winner).With(other.Second, other.Winner);

    /// <summary>Takes in the centres first, first + step, ..., whose scores are their sums plus their offsets.</summary>
    public Top2 With(in Eight sums, in Eight offsets, int first, int step) => With(sums.A + offsets.A, first)
        .With(sums.B + offsets.B, first + step)
        .With(sums.C + offsets.C, first + (2 * step))
        .With(sums.D + offsets.D, first + (3 * step))
        .With(sums.E + offsets.E, first + (4 * step))
        .With(sums.F + offsets.F, first + (5 * step))
        .With(sums.G + offsets.G, first + (6 * step))
        .With(sums.H + offsets.H, first + (7 * step));

    private Top2 With(float score, int centre) => new(
        IntrinsicMath.Min(Best, score), IntrinsicMath.Min(Second, IntrinsicMath.Max(Best, score)),
        ILGPU.Util.Utilities.Select(score < Best, centre, Winner));
}
