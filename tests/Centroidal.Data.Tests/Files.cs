using System.Globalization;
using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Security;
using System.Text;
using Centroidal.Tests;

namespace Centroidal.Data.Tests;

/// <summary>Makes files in memory, without the product's writers, and reads them.</summary>
internal static class Files
{
    public static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    public static Dataset Read(string text, ReadOptions options = null) => Read(Utf8(text), options);

    public static Dataset Read(byte[] bytes, ReadOptions options = null, string name = "input") =>
        DataFile.Read(new MemoryStream(bytes), name, options);

    public static string Refusal(string text, ReadOptions options = null) => Refusal(Utf8(text), options);

    public static string Refusal(byte[] bytes, ReadOptions options = null, string name = "input") =>
        Assert.Throws<ClusteringException>(() => Read(bytes, options, name)).Message;

    /// <summary>As "1 2|3 4".</summary>
    public static string Show(this Points points) => string.Join('|', Enumerable.Range(0, points.Count).Select(row =>
        string.Join(' ', points.GetRow(row).Select(value => value.ToString(CultureInfo.InvariantCulture)))));

    public static byte[] Bytes<T>(params T[] values) where T : struct =>
        MemoryMarshal.AsBytes(values.AsSpan()).ToArray();

    public static byte[] Npy(string type, string shape, byte[] values, bool fortran = false)
    {
        var header = Utf8($"{{'descr': '{type}', 'fortran_order': {fortran}, 'shape': ({shape}), }}\n");
        return [0x93, .. "NUMPY"u8, 1, 0, .. Bytes((ushort)header.Length), .. header, .. values];
    }

    public static byte[] Fvecs(params float[][] rows) =>
        [.. rows.SelectMany(row => Bytes(row.Length).Concat(Bytes(row)))];

    public static byte[] Gzip(byte[] bytes)
    {
        var compressed = new MemoryStream();
        using (var stream = new GZipStream(compressed, CompressionLevel.Fastest))
            stream.Write(bytes);
        return compressed.ToArray();
    }

    public static byte[] Zipped(params (string Name, byte[] Bytes)[] files)
    {
        var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var file in files)
            {
                using var entry = zip.CreateEntry(file.Name, CompressionLevel.NoCompression).Open();
                entry.Write(file.Bytes);
            }
        }
        return bytes.ToArray();
    }

    /// <summary>Tensors that lie one after another, each with a shape such as "2,3".</summary>
    public static byte[] Safetensors(params (string Name, string Type, string Shape, byte[] Values)[] tensors)
    {
        var end = 0;
        var header = Utf8("{\"__metadata__\":{\"format\":\"pt\"}" + string.Concat(tensors.Select(tensor =>
            $",\"{tensor.Name}\":{{\"dtype\":\"{tensor.Type}\",\"shape\":[{tensor.Shape}]," +
            $"\"data_offsets\":[{end},{end += tensor.Values.Length}]}}")) + "}  ");
        return [.. Bytes((long)header.Length), .. header, .. tensors.SelectMany(tensor => tensor.Values)];
    }

    public static byte[] Fixture(string name) =>
        File.ReadAllBytes(Path.Combine(Repository.Root, "tests", "Centroidal.Data.Tests", "Fixtures", name));

    /// <summary>A workbook whose cells are strings, numbers or null.</summary>
    public static byte[] Xlsx(params (string Name, object[][] Rows)[] sheets) => Xlsx(0, false, sheets);

    /// <summary>Its <see cref="Styled"/> cells have a format, given as a built-in one's number or as a code.</summary>
    public static byte[] Xlsx(object format, bool from1904, params (string Name, object[][] Rows)[] sheets)
    {
        const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
        const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            Add(zip, "xl/workbook.xml", $"<workbook xmlns='{Main}' xmlns:r='{Relations}'>" +
                $"<workbookPr date1904='{(from1904 ? 1 : 0)}'/><sheets>" + string.Concat(
                sheets.Select((sheet, i) => $"<sheet name='{sheet.Name}' sheetId='{i + 1}' r:id='r{i}'/>")) +
                "</sheets></workbook>");
            Add(zip, "xl/_rels/workbook.xml.rels",
                "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>" + string.Concat(
                sheets.Select((_, i) => $"<Relationship Id='r{i}' Type='{Relations}/worksheet' Target='s{i}.xml'/>")) +
                $"<Relationship Id='s' Type='{Relations}/styles' Target='styles.xml'/></Relationships>");
            Add(zip, "xl/styles.xml", $"<styleSheet xmlns='{Main}'>" + (format is string code
                ? $"<numFmts><numFmt numFmtId='164' formatCode='{SecurityElement.Escape(code)}'/></numFmts>"
                : "") + $"<cellXfs><xf numFmtId='0'/><xf numFmtId='{format as int? ?? 164}'/></cellXfs></styleSheet>");
            foreach (var (i, sheet) in sheets.Index())
            {
                Add(zip, $"xl/s{i}.xml", $"<worksheet xmlns='{Main}'><sheetData>" + string.Concat(
                    sheet.Rows.Select((row, r) => $"<row r='{r + 1}'>" + string.Concat(
                        row.Select((cell, c) => Cell($"{(char)('A' + c)}{r + 1}", cell))) + "</row>")) +
                    "</sheetData></worksheet>");
            }
        }
        return bytes.ToArray();
    }

    private static string Cell(string place, object value) => value switch
    {
        null => "",
        string text => $"<c r='{place}' t='inlineStr'><is><t>{SecurityElement.Escape(text)}</t></is></c>",
        Styled styled => FormattableString.Invariant($"<c r='{place}' s='1'><v>{styled.Value}</v></c>"),
        _ => FormattableString.Invariant($"<c r='{place}'><v>{value}</v></c>"),
    };

    private static void Add(ZipArchive zip, string name, string xml)
    {
        using var entry = zip.CreateEntry(name).Open();
        entry.Write(Utf8(xml));
    }

    public sealed record Styled(double Value);
}
