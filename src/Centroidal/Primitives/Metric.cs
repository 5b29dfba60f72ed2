using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Text.Json.Serialization;

namespace Centroidal;

/// <summary>How far apart two rows are. The default value is <see cref="Euclidean"/>.</summary>
[JsonConverter(typeof(MetricJsonConverter))]
[TypeConverter(typeof(MetricTypeConverter))]
public readonly record struct Metric
{
    private const string MinkowskiPrefix = "minkowski:";

    private Metric(MetricKind kind, double power = 0) => (Kind, Power) = (kind, power);

    internal Metric(DistanceFunction function) => (Kind, Function) = (MetricKind.Function, function);

    /// <summary>The straight-line distance.</summary>
    public static Metric Euclidean => default;

    /// <summary>One minus the cosine of the angle between the rows, whose lengths do not matter.</summary>
    public static Metric Cosine => new(MetricKind.Cosine);

    /// <summary>Minus the dot product, so that the nearest row is the one with the largest product.</summary>
    public static Metric Dot => new(MetricKind.Dot);

    /// <summary>The sum of absolute differences.</summary>
    public static Metric Manhattan => new(MetricKind.Manhattan);

    /// <summary>
    /// The great-circle distance in kilometres, on a sphere of the Earth's mean radius. A row is a latitude and then a
    /// longitude, in degrees.
    /// </summary>
    public static Metric Haversine => new(MetricKind.Haversine);

    /// <summary>
    /// The rows are a square, symmetric table of their own distances. A new row is its distances to the fitted rows.
    /// </summary>
    public static Metric Precomputed => new(MetricKind.Precomputed);

    internal static Metric Chord => new(MetricKind.Chord);

    internal MetricKind Kind { get; }

    /// <summary>What measures a pair of rows, if no formula of the library's does.</summary>
    internal DistanceFunction? Function { get; }

    /// <summary>
    /// Whether it is a formula on any columns, under which they can be scaled, averaged and compared.
    /// </summary>
    internal bool IsOnColumns => Kind <= MetricKind.Minkowski;

    /// <summary>Whether nothing is known of the rows but their distances.</summary>
    internal bool IsPairwise => Kind is MetricKind.Precomputed or MetricKind.Function;

    /// <summary>The p of a Minkowski metric; 0 for the others.</summary>
    internal double Power { get; }

    /// <summary>The p-th root of the summed p-th powers of absolute differences.</summary>
    /// <param name="p">At least 1. 1 gives <see cref="Manhattan"/> and 2 gives <see cref="Euclidean"/>.</param>
    public static Metric Minkowski(double p) => p switch
    {
        1 => Manhattan,
        2 => Euclidean,
        > 1 and < double.PositiveInfinity => new(MetricKind.Minkowski, p),
        _ => throw new ClusteringException(
            DiagnosticCode.InvalidOption, $"The Minkowski power must be a finite number, 1 or more, not {p}."),
    };

    /// <summary>
    /// A distance of your own, for the methods that need no means. A model that uses it cannot be saved.
    /// </summary>
    /// <param name="distance">
    /// Takes two rows, and is called from several threads at once. It must be symmetric, finite and 0 or more; equal
    /// rows are 0 apart. The triangle inequality is not needed.
    /// </param>
    public static Metric Custom(Func<ReadOnlySpan<double>, ReadOnlySpan<double>, double> distance)
    {
        ArgumentNullException.ThrowIfNull(distance);
        return new(new CustomDistance(distance));
    }

    /// <summary>
    /// Reads what <see cref="ToString"/> writes, in any case, and other libraries' names such as <c>l2</c>,
    /// <c>sqeuclidean</c>, <c>l1</c>, <c>cityblock</c>, <c>ip</c> and <c>inner_product</c>.
    /// </summary>
    /// <exception cref="ClusteringException">The name is not a metric's.</exception>
    public static Metric Parse(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        return name.ToLowerInvariant() switch
        {
            "euclidean" or "l2" or "sqeuclidean" => Euclidean,
            "cosine" or "cos" => Cosine,
            "dot" or "dot_product" or "inner_product" or "ip" => Dot,
            "manhattan" or "l1" or "cityblock" => Manhattan,
            "haversine" => Haversine,
            "precomputed" => Precomputed,
            var text when text.StartsWith(MinkowskiPrefix, StringComparison.Ordinal) && double.TryParse(
                text.AsSpan(MinkowskiPrefix.Length), NumberStyles.Float, CultureInfo.InvariantCulture, out var p) =>
                Minkowski(p),
            _ => throw new ClusteringException(DiagnosticCode.InvalidOption,
                $"'{name}' is not a metric. " +
                $"Use euclidean, cosine, dot, manhattan, haversine, precomputed or minkowski:P, such as minkowski:3."),
        };
    }

    /// <summary>As <see cref="Parse"/>, but false for a name that is not a metric's.</summary>
    public static bool TryParse([NotNullWhen(true)] string? name, out Metric metric)
    {
        try
        {
            metric = Parse(name ?? "");
            return true;
        }
        catch (ClusteringException)
        {
            metric = default;
            return false;
        }
    }

    // Written out, since the comparers that a record would use go through the JIT.
    /// <inheritdoc/>
    public bool Equals(Metric other) => Kind == other.Kind && Power == other.Power && Function == other.Function;

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Kind, Power, Function);

    /// <summary>
    /// One of <c>euclidean</c>, <c>cosine</c>, <c>dot</c>, <c>manhattan</c>, <c>minkowski:P</c>, <c>haversine</c>,
    /// <c>precomputed</c> and <c>custom</c>.
    /// </summary>
    public override string ToString() => Kind switch
    {
        MetricKind.Euclidean => "euclidean",
        MetricKind.Cosine => "cosine",
        MetricKind.Dot => "dot",
        MetricKind.Manhattan => "manhattan",
        MetricKind.Haversine or MetricKind.Chord => "haversine",
        MetricKind.Precomputed => "precomputed",
        MetricKind.Function => Function!.Name,
        _ => MinkowskiPrefix + Power.ToString("R", CultureInfo.InvariantCulture),
    };

    /// <summary>The name for a model file.</summary>
    internal string ToSaved() => Function is null ? ToString() : throw new ClusteringException(
        DiagnosticCode.Unsupported,
        "A file cannot hold your distance function, so this model cannot be saved. Keep it in memory, or fit a " +
        "precomputed table of the distances.");
}

internal enum MetricKind
{
    Euclidean,
    Cosine,
    Dot,
    Manhattan,
    Minkowski,
    Haversine,
    Precomputed,

    /// <summary>Haversine, once the places have become vectors in space.</summary>
    Chord,

    /// <summary>The caller's function, or a precomputed table once its rows have become indices.</summary>
    Function,
}
