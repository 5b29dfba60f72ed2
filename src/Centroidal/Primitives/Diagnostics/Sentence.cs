using System.Globalization;
using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// The interpolated string of a <see cref="Diagnostic"/>. A <see cref="RowIndex"/>, <see cref="ColumnIndex"/> or
/// <see cref="Setting"/> in a hole is kept as a fact, and so are those of a nested diagnostic or sentence. Any other
/// value is written out at once, in the invariant culture. Pieces joined by + must all start with $.
/// </summary>
[InterpolatedStringHandler]
internal readonly struct Sentence(int literalLength, int formattedCount)
{
    public List<object> Parts { get; } = new((2 * formattedCount) + Math.Min(literalLength, 1));

    public void AppendLiteral(string text) => Parts.Add(text);

    public void AppendFormatted(object? value, string? format = null)
    {
        switch (value)
        {
            case RowIndex or ColumnIndex or Setting: Parts.Add(value); break;
            case Diagnostic inner: Parts.AddRange(inner.Parts); break;
            case Sentence inner: Parts.AddRange(inner.Parts); break;
            case IFormattable number: Parts.Add(number.ToString(format, CultureInfo.InvariantCulture)); break;
            default: Parts.Add(value?.ToString() ?? ""); break;
        }
    }
}

/// <summary>A row of the caller's data, from 0. It opens its sentence, as in "Row 3 holds NaN".</summary>
internal sealed record RowIndex(long Value)
{
    public override string ToString() => Vocabulary.Library.Row(Value);
}

/// <summary>A column of the caller's data, from 0. It reads as "column 2".</summary>
internal sealed record ColumnIndex(int Value)
{
    public override string ToString() => Vocabulary.Library.Column(Value);
}

/// <summary>A setting that a message advises or blames.</summary>
/// <param name="Name">Its name in C#, such as "ReadOptions.Ignore".</param>
/// <param name="Value">The value that is advised, if any, such as "Standard".</param>
internal sealed record Setting(string Name, string? Value = null)
{
    /// <summary>The same setting with a value to give it.</summary>
    public Setting To(object value) => this with
    {
        Value = value is bool flag ? (flag ? "true" : "false") : Convert.ToString(value, CultureInfo.InvariantCulture),
    };

    public override string ToString() => Vocabulary.Library.Setting(this);
}
