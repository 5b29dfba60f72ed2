using System.Globalization;

namespace Centroidal.Data;

/// <summary>Helpers for the formats that other libraries decode: Parquet, Excel and zip.</summary>
internal static class ExternalReader
{
    /// <summary>
    /// Runs a call into the library, and turns any exception into an error about the file, since these libraries have
    /// no one exception for a damaged file.
    /// </summary>
    public static T Call<T>(string file, string kind, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not (ClusteringException or OperationCanceledException))
        {
            throw new ClusteringException(DiagnosticCode.UnreadableFile,
                $"{file} cannot be read as {kind}: {Wording.Quote(Reason(error))}. It may be truncated, damaged or " +
                $"encrypted; save it again, or as CSV.",
                error);
        }
    }

    public static string Text(object? value) => value switch
    {
        DateTime date => date.ToString(
            date.TimeOfDay == default ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture),
        DateOnly or TimeOnly or DateTimeOffset => ((IFormattable)value).ToString("O", CultureInfo.InvariantCulture),
        ReadOnlyMemory<byte> bytes => System.Text.Unicode.Utf8.IsValid(bytes.Span)
            ? TextEncoding.Decode(bytes.Span)
            : Convert.ToBase64String(bytes.Span),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };

    /// <summary>ParquetSharp wraps Arrow's message in the name of a C++ type.</summary>
    private static string Reason(Exception error) =>
        error.Message.Split("(message: '", 2) is [_, var inner] ? inner.TrimEnd('\'', ')') : error.Message;
}
