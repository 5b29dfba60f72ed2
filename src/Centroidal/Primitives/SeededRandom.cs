namespace Centroidal;

/// <summary>
/// SplitMix64 (Steele, Lea and Flood, 2014). Unlike System.Random, it cannot change with the version of .NET.
/// Not thread-safe: parallel work takes a <see cref="Fork"/> or a <see cref="DoubleAt"/> per item.
/// </summary>
internal sealed class SeededRandom(long seed)
{
    private const ulong Increment = 0x9E3779B97F4A7C15;
    private const double Unit = 1.0 / (1L << 53);

    private ulong state = Mix((ulong)seed);

    /// <summary>Draw number <paramref name="index"/> of the stream <paramref name="key"/>, uniform in [0, 1).</summary>
    public static double DoubleAt(ulong key, long index) => (Mix(key + ((ulong)index * Increment)) >> 11) * Unit;

    public ulong NextBits() => Mix(state += Increment);

    /// <summary>Uniform in [0, 1).</summary>
    public double NextDouble() => (NextBits() >> 11) * Unit;

    /// <summary>Uniform in [0, <paramref name="count"/>).</summary>
    public int Next(int count) => (int)Math.BigMul(NextBits(), (ulong)count, out _);

    /// <summary>Standard normal, by Marsaglia's polar method.</summary>
    public double NextGaussian()
    {
        while (true)
        {
            double x = (2 * NextDouble()) - 1, y = (2 * NextDouble()) - 1, radius = (x * x) + (y * y);
            if (radius is > 0 and < 1)
                return x * Math.Sqrt(-2 * Math.Log(radius) / radius);
        }
    }

    /// <summary>An independent generator, which depends only on how many draws came before.</summary>
    public SeededRandom Fork() => new((long)NextBits());

    public void Shuffle(Span<int> values)
    {
        for (var i = values.Length - 1; i > 0; i--)
        {
            var j = Next(i + 1);
            (values[i], values[j]) = (values[j], values[i]);
        }
    }

    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}
