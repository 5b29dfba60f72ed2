using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Places as vectors from the centre of a spherical Earth, in kilometres. The straight line between two of them, the
/// chord, orders pairs as the great circle does:
///     arc = 2R asin(chord / 2R).
/// So the Euclidean code serves the haversine metric, and neither the poles nor 180° are special.
/// </summary>
internal static class Globe
{
    /// <summary>The Earth's mean radius.</summary>
    public const double Radius = 6371.0088;

    /// <summary>The length of a vector.</summary>
    public const int Dimensions = 3;

    /// <summary>The great-circle distance for a squared chord.</summary>
    public static double Arc(double cost) => double.IsPositiveInfinity(cost)
        ? cost
        : 2 * Radius * Math.Asin(Math.Min(Math.Sqrt(cost) / (2 * Radius), 1));

    /// <summary>
    /// The squared chord for a great-circle distance. Half the way round or more takes in everything.
    /// </summary>
    public static double SquaredChord(double arc)
    {
        var chord = arc < Math.PI * Radius ? 2 * Radius * Math.Sin(arc / (2 * Radius)) : arc;
        return chord * chord;
    }

    public static bool IsPlace(double latitude, double longitude) =>
        Math.Abs(latitude) <= 90 && Math.Abs(longitude) <= 360;

    /// <summary>A longitude from -360 to 360, as one from -180 to 180.</summary>
    public static double Wrapped(double longitude) =>
        Math.Abs(longitude) > 180 ? longitude - Math.CopySign(360, longitude) : longitude;

    /// <summary>Writes the vector of a latitude and a longitude in degrees, unless they are out of range.</summary>
    public static bool TryToVector(Row place, Span<double> vector)
    {
        if (!IsPlace(place[0], place[1]))
            return false;
        // In half turns, right angles are exact. So all longitudes of a pole give one vector, as do 180° and -180°.
        var (north, across) = double.SinCosPi(place[0] / 180);
        var (east, ahead) = double.SinCosPi(Wrapped(place[1]) / 180);
        // Adding 0 turns -0 into 0.
        (vector[0], vector[1], vector[2]) =
            ((Radius * across * ahead) + 0.0, (Radius * across * east) + 0.0, (Radius * north) + 0.0);
        return true;
    }

    /// <summary>The places' vectors, in double and with their weights.</summary>
    /// <exception cref="ClusteringException">The rows are not latitudes and longitudes.</exception>
    public static Points ToVectors(Points places, FitContext context)
    {
        if (places.Dimensions != 2 && places.Count > 0)
        {
            throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                $"The haversine metric takes two columns, latitude and then longitude, but there are " +
                $"{places.Dimensions}. Choose those two ({new Setting("ReadOptions.Columns")}).");
        }
        var vectors = Points.Allocate(places.Count, Dimensions, single: false);
        context.ForRanges(places.Count, FitContext.RangeSize(64), [MethodImpl(Compile.Hot)] (first, end, _) =>
        {
            for (var row = first; row < end; row++)
            {
                if (!TryToVector(new Row(places, row), vectors.Doubles(row)))
                    throw NoPlace(places, row);
            }
        });
        return vectors.Reweighted(places.RowWeights);
    }

    /// <summary>The places that vectors of any length point to, with longitudes from -180 to 180.</summary>
    public static Points ToPlaces(Points vectors, bool single)
    {
        var places = Points.Allocate(vectors.Count, 2, single);
        for (var row = 0; row < places.Count; row++)
        {
            double x = vectors[row, 0], y = vectors[row, 1], z = vectors[row, 2];
            places.WriteRow(row, [180 * double.Atan2Pi(z, double.Hypot(x, y)), 180 * double.Atan2Pi(y, x)]);
        }
        return places;
    }

    private static ClusteringException NoPlace(Points places, int row)
    {
        ColumnStatistics.RequireUsable(places, row);
        var column = Math.Abs(places[row, 0]) > 90 ? 0 : 1;
        var range = column == 0 ? "latitude from -90 to 90" : "longitude from -360 to 360";
        return new ClusteringException(DiagnosticCode.InvalidValue,
            $"{new RowIndex(row)} holds {places[row, column]:G7} in {new ColumnIndex(column)}, which is no {range}. " +
            $"The haversine metric takes degrees, with latitude first and longitude second.");
    }
}
