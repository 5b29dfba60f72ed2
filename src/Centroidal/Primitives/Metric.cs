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

    /// <summary>The straight-line distance.</summary>
    public static Metric Euclidean => default;

    /// <summary>One minus the cosine of the angle between the rows, whose lengths do not matter.</summary>
    public static Metric Cosine => new(MetricKind.Cosine);

    /// <summary>Minus the dot product, so that the nearest row is the one with the largest product.</summary>
    public static Metric Dot => new(MetricKind.Dot);

    /// <summary>The sum of absolute differences.</summary>
    public static Metric Manhattan => new(MetricKind.Manhattan);

    internal MetricKind Kind { get; }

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
            var text when text.StartsWith(MinkowskiPrefix, StringComparison.Ordinal) && double.TryParse(
                text.AsSpan(MinkowskiPrefix.Length), NumberStyles.Float, CultureInfo.InvariantCulture, out var p) =>
                Minkowski(p),
            _ => throw new ClusteringException(DiagnosticCode.InvalidOption,
                $"'{name}' is not a metric. " +
                $"Use euclidean, cosine, dot, manhattan or minkowski:P, such as minkowski:3."),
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
    public bool Equals(Metric other) => Kind == other.Kind && Power == other.Power;

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Kind, Power);

    /// <summary>One of <c>euclidean</c>, <c>cosine</c>, <c>dot</c>, <c>manhattan</c> and <c>minkowski:P</c>.</summary>
    public override string ToString() => Kind switch
    {
        MetricKind.Euclidean => "euclidean",
        MetricKind.Cosine => "cosine",
        MetricKind.Dot => "dot",
        MetricKind.Manhattan => "manhattan",
        _ => MinkowskiPrefix + Power.ToString("R", CultureInfo.InvariantCulture),
    };
}

internal enum MetricKind
{
    Euclidean,
    Cosine,
    Dot,
    Manhattan,
    Minkowski,
}
