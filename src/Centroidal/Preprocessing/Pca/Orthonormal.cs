namespace Centroidal;

/// <summary>Gram-Schmidt, for a few long rows of doubles.</summary>
internal static class Orthonormal
{
    /// <summary>
    /// Makes the rows orthonormal in place, first to last. A row that adds no direction, such as one of zeros, gets a
    /// random one. There must be no more rows than dimensions.
    /// </summary>
    public static Points Rows(Points vectors, FitContext context)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(vectors.Count, vectors.Dimensions);
        var random = new SeededRandom(0);
        for (var row = 0; row < vectors.Count; row++)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            var vector = vectors.Doubles(row);
            while (!Separate(vector, vectors, row))
            {
                foreach (ref var value in vector)
                    value = random.NextDouble() - 0.5;
            }
        }
        return vectors;
    }

    // A pass that cancels much of the vector leaves rounding errors along the earlier rows, which a second removes.
    private static bool Separate(Span<double> vector, Points earlier, int count)
    {
        var largest = 0.0;
        foreach (var value in vector)
            largest = Math.Max(largest, Math.Abs(value));
        if (largest < 1e-300)
            return false;
        VectorMath.Scale(vector, 1 / largest);
        var before = Math.Sqrt(VectorMath.Dot(vector, vector));
        for (var pass = 0; pass < 2; pass++, before = 1)
        {
            for (var row = 0; row < count; row++)
                VectorMath.AddScaled(vector, earlier.Doubles(row), -VectorMath.Dot(vector, earlier.Doubles(row)));
            var after = Math.Sqrt(VectorMath.Dot(vector, vector));
            if (after < 1e-100)
                return false;
            VectorMath.Scale(vector, 1 / after);
            if (after > before / 2)
                return true;
        }
        return false;
    }
}
