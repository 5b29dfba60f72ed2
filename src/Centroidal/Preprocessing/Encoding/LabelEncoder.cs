using System.Globalization;

namespace Centroidal;

/// <summary>
/// Numbers text labels 0, 1, ... in sorted order: by value if all are numbers, otherwise by character code.
/// </summary>
public sealed class LabelEncoder
{
    private readonly Dictionary<string, int> codes = [];

    private LabelEncoder(string[] classes)
    {
        Classes = Array.AsReadOnly(classes);
        for (var code = 0; code < classes.Length; code++)
            codes[classes[code]] = code;
    }

    /// <summary>The distinct labels; each one's index is its code.</summary>
    public IReadOnlyList<string> Classes { get; }

    /// <summary>Learns the distinct labels.</summary>
    /// <exception cref="ClusteringException">A label is null.</exception>
    public static LabelEncoder Fit(IEnumerable<string> labels)
    {
        ArgumentNullException.ThrowIfNull(labels);
        string[] classes = [.. labels.Select(Present).Distinct().Order(StringComparer.Ordinal)];
        return new LabelEncoder(
            Array.TrueForAll(classes, label => ValueOf(label) is not null) ? [.. classes.OrderBy(ValueOf)] : classes);
    }

    /// <summary>Each label's code.</summary>
    /// <exception cref="ClusteringException">A label is not one of <see cref="Classes"/>.</exception>
    public int[] Encode(IEnumerable<string> labels)
    {
        ArgumentNullException.ThrowIfNull(labels);
        return [.. labels.Select((label, row) => codes.TryGetValue(Present(label, row), out var code)
            ? code
            : throw new ClusteringException(DiagnosticCode.InvalidLabel,
                $"{new RowIndex(row)} has the unknown label '{label}'. Fit the encoder to every label."))];
    }

    /// <summary>Each code's label.</summary>
    /// <exception cref="ClusteringException">A code is not an index of <see cref="Classes"/>.</exception>
    public string[] Decode(IEnumerable<int> codes)
    {
        ArgumentNullException.ThrowIfNull(codes);
        return [.. codes.Select((code, row) => (uint)code < (uint)Classes.Count
            ? Classes[code]
            : throw new ClusteringException(DiagnosticCode.InvalidLabel,
                $"{new RowIndex(row)} has the code {code}. Use codes from 0 to {Classes.Count - 1}."))];
    }

    private static string Present(string? label, int row) =>
        label ?? throw new ClusteringException(DiagnosticCode.InvalidLabel,
            $"{new RowIndex(row)} has no label. Give every row one.");

    private static double? ValueOf(string label) =>
        double.TryParse(label, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value : null;
}
