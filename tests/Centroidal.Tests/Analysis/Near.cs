namespace Centroidal.Tests;

internal static class Near
{
    /// <summary>Each value is within the tolerance, taken relative to the largest that is expected.</summary>
    public static void Equal(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance = 1e-10)
    {
        double[] wanted = [.. expected], found = [.. actual];
        Assert.Equal(wanted.Length, found.Length);
        var limit = tolerance * wanted.Max(Math.Abs);
        for (var i = 0; i < wanted.Length; i++)
        {
            if (!(Math.Abs(wanted[i] - found[i]) <= limit))
                Assert.Fail($"Value {i} should be {wanted[i]:R}, and is {found[i]:R}.");
        }
    }

    public static void Equal(Points expected, Points actual, double tolerance = 1e-10) =>
        Equal(expected.ToValues(), actual.ToValues(), tolerance);
}
