using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Centroidal;

/// <summary>
/// A vector of doubles for each centre, stored dimensions x centres so that SIMD lanes run across the centres. The
/// number of centres is <see cref="Padded"/> to a multiple of 4. So are the arrays with a factor for each centre, whose
/// spare entries must be 0.
/// </summary>
internal sealed class CentroidColumns(int count, int dimensions)
{
    /// <summary>Memberships below e to this power count as 0, which keeps sums of them clear of underflow.</summary>
    private const double LeastExponent = -300;

    private readonly int stride = Padded(count);
    private readonly double[] values = new double[checked(Padded(count) * dimensions)];

    public CentroidColumns(MetricView centres) : this(centres.Count, centres.Dimensions)
    {
        for (var centre = 0; centre < centres.Count; centre++)
        {
            for (var column = 0; column < centres.Dimensions; column++)
                this[centre, column] = centres[centre][column];
        }
    }

    public ref double this[int centre, int column] => ref values[(column * stride) + centre];

    public static int Padded(int count) => (count + 3) & -4;

    /// <summary>
    /// Turns the first <paramref name="count"/> costs into shares of exp(-rate x cost) that add up to 1.
    /// </summary>
    /// <returns>The soft minimum of the costs: -ln(sum of exp(-rate x cost)) / rate.</returns>
    [MethodImpl(Compile.Hot)]
    public static double Soften(double[] costs, int count, double rate)
    {
        var least = double.PositiveInfinity;
        foreach (var cost in costs.AsSpan(0, count))
            least = double.MinNative(least, cost);
        costs.AsSpan(count).Fill(double.PositiveInfinity);
        Vector256<double> sum = default, floor = Vector256.Create(LeastExponent);
        for (var i = 0; i < costs.Length; i += 4)
        {
            var exponent = (Vector256.Create(least) - Vector256.Create(costs, i)) * rate;
            var share = Vector256.Exp(Vector256.MaxNative(exponent, floor)) & Vector256.GreaterThan(exponent, floor);
            share.CopyTo(costs, i);
            sum += share;
        }
        var total = Exact.Total(sum);
        for (var i = 0; i < costs.Length; i += 4)
            (Vector256.Create(costs, i) / total).CopyTo(costs, i);
        return least - (Math.Log(total) / rate);
    }

    /// <summary>Adds to each vector j: factors[j] x (row - centres[j]).</summary>
    [MethodImpl(Compile.Hot)]
    public unsafe void AddGaps(Row row, CentroidColumns centres, double[] factors)
    {
        RequireShape(centres, factors, row.Length);
        fixed (double* sum = values, centre = centres.values, factor = factors)
        {
            for (nint column = 0, place = 0; column < row.Length; column++)
            {
                var x = Vector256.Create(row[(int)column]);
                for (var i = 0; i < stride; i += 4, place += 4)
                {
                    (Vector256.Load(sum + place) + (Vector256.Load(factor + i) * (x - Vector256.Load(centre + place))))
                        .Store(sum + place);
                }
            }
        }
    }

    /// <summary>products[j] = vector j . (row - centres[j]).</summary>
    [MethodImpl(Compile.Hot)]
    public unsafe void Project(Row row, CentroidColumns centres, double[] products)
    {
        RequireShape(centres, products, row.Length);
        Array.Clear(products);
        fixed (double* own = values, centre = centres.values, sum = products)
        {
            for (nint column = 0, place = 0; column < row.Length; column++)
            {
                var x = Vector256.Create(row[(int)column]);
                for (var i = 0; i < stride; i += 4, place += 4)
                {
                    (Vector256.Load(sum + i) + (Vector256.Load(own + place) * (x - Vector256.Load(centre + place))))
                        .Store(sum + i);
                }
            }
        }
    }

    /// <summary>Adds to the target the sum over j of factors[j] x (vector j - origin).</summary>
    [MethodImpl(Compile.Hot)]
    public unsafe void Combine(double[] factors, Row origin, Span<double> target)
    {
        RequireShape(this, factors, origin.Length);
        fixed (double* own = values, factor = factors)
        {
            for (nint column = 0, place = 0; column < origin.Length; column++)
            {
                Vector256<double> x = Vector256.Create(origin[(int)column]), sum = default;
                for (var i = 0; i < stride; i += 4, place += 4)
                    sum += Vector256.Load(factor + i) * (Vector256.Load(own + place) - x);
                target[(int)column] += Exact.Total(sum);
            }
        }
    }

    [MethodImpl(Compile.Inline)]
    private void RequireShape(CentroidColumns other, double[] factors, int length)
    {
        if (other.values.Length != values.Length || factors.Length != stride || length != dimensions)
            throw new ArgumentOutOfRangeException(nameof(other));
    }
}
