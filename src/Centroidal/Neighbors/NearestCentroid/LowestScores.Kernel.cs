using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>Finds the target with the lowest score in each lane of a tile.</summary>
internal static unsafe class LowestScores
{
    /// <param name="scores">Targets x <see cref="Tile.Width"/>, as <see cref="Tile.Score"/> leaves them.</param>
    /// <param name="targets">The number of targets.</param>
    /// <param name="winners">Receives a target for each of the tile's lanes.</param>
    public static void Find(ReadOnlySpan<float> scores, int targets, Span<int> winners)
    {
        fixed (float* score = scores[..(targets * Tile.Width)])
        fixed (int* winner = winners[..Tile.Width])
        {
            if (Lanes.Bits == 512)
                Find<Lanes512<float>>(score, targets, (float*)winner);
            else if (Lanes.Bits == 256)
                Find<Lanes256<float>>(score, targets, (float*)winner);
            else
                Find<Lanes128<float>>(score, targets, (float*)winner);
        }
    }

    // A target's bits travel in a float.
    [MethodImpl(Compile.Hot)]
    private static void Find<V>(float* scores, int targets, float* winners) where V : struct, ILanes<V, float>
    {
        for (var lane = 0; lane < Tile.Width; lane += 2 * V.Count)
        {
            var score = scores + lane;
            V left = V.Load(score), right = V.Load(score + V.Count), leftWinner = default, rightWinner = default;
            for (var target = 1; target < targets; target++)
            {
                score += Tile.Width;
                V name = V.All(BitConverter.Int32BitsToSingle(target)), a = V.Load(score), b = V.Load(score + V.Count);
                leftWinner = V.IfLess(a, left, name, leftWinner);
                rightWinner = V.IfLess(b, right, name, rightWinner);
                left = V.Min(left, a);
                right = V.Min(right, b);
            }
            V.Store(leftWinner, winners + lane);
            V.Store(rightWinner, winners + lane + V.Count);
        }
    }
}
