namespace Centroidal.Data;

/// <summary>
/// Names the formats that are not read, with a remedy for each, so that a valid file is neither misread nor called
/// damaged. Each answer completes "The file is ...".
/// </summary>
internal static class OtherFormats
{
    private const string AsTable = ", which is not read. Save the table as CSV or Parquet";

    public static string? OfHead(ReadOnlySpan<byte> head) => head switch
    {
        [(byte)'B', (byte)'Z', (byte)'h', _, 0x31, 0x41, ..] or [0xFD, 0x37, 0x7A, 0x58, ..]
            or [0x28, 0xB5, 0x2F, 0xFD, ..] or [0x1F, 0x8B, ..] or [0x37, 0x7A, 0xBC, 0xAF, ..] =>
            "compressed by something other than one gzip or zip. Decompress it first",
        _ when head.Length > 262 && head[257..].StartsWith("ustar"u8) && head.Contains((byte)0) =>
            "a tar archive. Unpack it first",
        _ when head.StartsWith("ARROW1\0"u8) => "an Arrow or Feather file" + AsTable,
        _ when head.StartsWith("SQLite format 3\0"u8) => "an SQLite database" + AsTable,
        _ when head.StartsWith("$FL2@"u8) => "an SPSS file" + AsTable,
        _ when head.StartsWith("<stata_dta>"u8) => "a Stata file" + AsTable,
        _ when head.StartsWith("MATLAB "u8) && head.Contains((byte)0) => "a MATLAB file" + AsTable,
        [0x89, (byte)'H', (byte)'D', (byte)'F', ..] => "an HDF5 file, which is not read. Save the array as .npy",
        _ when head.StartsWith("<?xml"u8) || head.StartsWith("<html"u8) || head.StartsWith("<!DOCTYPE"u8) =>
            "XML or a web page, whatever its name says. Save the table as CSV or .xlsx",
        _ => null,
    };

    /// <param name="has">Whether the zip archive has an entry of that name.</param>
    public static string? OfArchive(Func<string, bool> has) =>
        has("xl/workbook.bin") ? "a binary Excel workbook (.xlsb), which is not read. Save it as .xlsx"
        : has("mimetype") && has("content.xml") ? "an OpenDocument file, which is not read. Save it as .xlsx"
        : has("Index/Document.iwa") ? "a Numbers file, which is not read. Export it as .xlsx"
        : null;
}
