using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Centroidal;

/// <summary>
/// A copy of the rows in tiles of 16-bit integers, for passes in which Hamerly's gaps skip little, as on embeddings. It
/// has half the bytes of floats, needs no transposing, and an instruction multiplies twice as many values.
/// </summary>
/// <remarks>
/// Each scaled row x is stretched to the length L = 32,000 and rounded, and the centres likewise by the longest of them,
/// C. Rounding displaces either by at most e = 0.5 sqrt(d) / L of that length, so a product x.c is off by at most
/// (2 e + e^2) |x| C. That is added to the row's <see cref="Tile.Slack"/>, and the exact recheck does the rest.
/// </remarks>
internal sealed unsafe class Int16Tiles(MetricView rows)
{
    private const float Length = 32_000;
    private const int Width = Tile.Width;

    // Two columns share an integer. A tile is depth x Width integers, and then its rows' squared lengths.
    private readonly int depth = (rows.Dimensions + 1) / 2;
    private readonly AlignedBuffer<int> tiles = new(Bytes(rows) / sizeof(int));
    private readonly TileState[] states = new TileState[FitContext.RangeCount(rows.Count, Width)];
    private AlignedBuffer<int> centres, zeros;
    private float longest;

    private enum TileState : byte
    {
        Empty,
        Copied,

        /// <summary>Too many of its rows needed the recheck, so it is left to floats.</summary>
        TooCoarse,
    }

    /// <summary>Whether the processor multiplies 16-bit integers in pairs.</summary>
    public static bool IsSupported => Lanes.Bits >= 256;

    /// <summary>The tiles that are searched from this copy when all their rows are.</summary>
    public int CopiedCount => Array.FindAll(states, state => state == TileState.Copied).Length;

    public static long Bytes(MetricView rows) =>
        (long)FitContext.RangeCount(rows.Count, Width) * Width * (((rows.Dimensions + 1) / 2) + 1) * sizeof(int);

    /// <summary>Whether the tile with this row can still be searched from the copy.</summary>
    public bool Serves(int row) => states[row / Width] != TileState.TooCoarse;

    /// <summary>Rounds the packed centres, whose values are -2 c.</summary>
    [MethodImpl(Compile.Hot)]
    public void Set(PackedCentroids packed, int count)
    {
        if (centres.Length < (long)count * depth)
            (centres, zeros) = (new((long)count * depth), new(count));
        longest = 1e-10f;
        for (var centre = 0; centre < count; centre++)
            longest = Branchless.Max(longest, 2 * MathF.Sqrt(packed.Biases[centre]));
        for (var centre = 0; centre < count; centre++)
        {
            var target = (short*)(centres.First + ((nint)centre * depth));
            for (var i = 0; i < 2 * depth; i++)
                target[i] = (short)MathF.Round(packed.Values[((nint)centre * packed.Stride) + i] * (Length / longest));
        }
    }

    /// <summary>Searches the whole tile of rows that heads the list, unless its copy has proved too coarse.</summary>
    [MethodImpl(Compile.Hot)]
    public bool TryFind(ReadOnlySpan<int> listed, TileSearch search, MetricView targets, PackedCentroids packed)
    {
        Debug.Assert(IsSupported && listed[0] % Width == 0 && listed[Width - 1] == listed[0] + Width - 1);
        ref var state = ref states[listed[0] / Width];
        var tile = tiles.First + ((nint)listed[0] * (depth + 1));
        var squares = (float*)tile + ((nint)depth * Width);
        if (state == TileState.Empty)
        {
            search.Tile.Pack(rows, listed[..Width]);
            state = TryCopy(search.Tile, tile, squares) ? TileState.Copied : TileState.TooCoarse;
        }
        if (state == TileState.TooCoarse)
            return false;
        Score(tile, squares, packed, targets.Count, search.Scores);
        var error = 0.5f * MathF.Sqrt(rows.Dimensions) / Length;
        search.Tile.Assume(squares, slackPerLength: 1.02f * error * (2 + error) * longest);
        if (search.FindScored(rows, listed, targets, packed) > Width / 3)
            state = TileState.TooCoarse;
        return true;
    }

    /// <summary>Fails if a row lies beyond <see cref="Tile.Horizon"/>.</summary>
    [MethodImpl(Compile.Hot)]
    private bool TryCopy(Tile source, int* tile, float* squares)
    {
        if (source.Slack.Contains(float.PositiveInfinity))
            return false;
        source.Offsets.CopyTo(new Span<float>(squares, Width));
        var scales = stackalloc float[Width];
        for (var lane = 0; lane < Width; lane += 8)
            (Vector256.Create(Length) / Lengths(squares + lane)).Store(scales + lane);
        // A tile's values are padded with zeros to a multiple of four columns.
        var values = source.Values;
        for (var pair = 0; pair < depth; pair++, values += 2 * Width, tile += Width)
        {
            for (var lane = 0; lane < Width; lane += 8)
            {
                var scale = Vector256.Load(scales + lane);
                var even = ByteLanes.Round(Vector256.Load(values + lane) * scale);
                var odd = ByteLanes.Round(Vector256.Load(values + Width + lane) * scale);
                ((even & Vector256.Create(0xFFFF)) | (odd << 16)).Store(tile + lane);
            }
        }
        return true;
    }

    [MethodImpl(Compile.Hot)]
    private void Score(int* tile, float* squares, PackedCentroids packed, int count, float* scores)
    {
        // The next tile is fetched meanwhile, in 64 parts as if those were rows.
        var starts = stackalloc byte*[Width];
        for (var part = 0; part < Width; part++)
            starts[part] = (byte*)(tile + ((nint)(Width + part) * (depth + 1)));
        var ahead = new RowPrefetcher { Starts = starts };
        ahead.Begin((depth + 1) * sizeof(int));
        fixed (int* all = packed.All)
            GemmMicrokernel.Multiply(tile, depth, centres.First, depth, all, count, zeros.First, (int*)scores, &ahead);
        for (var lane = 0; lane < Width; lane += 8)
        {
            var unit = Lengths(squares + lane) * (longest / (Length * Length));
            var score = scores + lane;
            for (var centre = 0; centre < count; centre++, score += Width)
            {
                var product = Vector256.ConvertToSingle(Vector256.Load((int*)score));
                ((product * unit) + Vector256.Create(packed.Biases[centre])).Store(score);
            }
        }
    }

    /// <summary>Eight rows' lengths, but never 0.</summary>
    [MethodImpl(Compile.Inline)]
    private static Vector256<float> Lengths(float* squares) => Tile.PaddedLengths(Vector256.Load(squares));
}
